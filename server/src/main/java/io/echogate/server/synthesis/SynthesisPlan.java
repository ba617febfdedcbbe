package io.echogate.server.synthesis;

import io.echogate.core.atlas.AtlasTraining;
import io.echogate.core.atlas.Entanglers;
import io.echogate.core.atlas.Family;
import io.echogate.core.atlas.TrainedAtlas;
import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Plant;
import io.echogate.core.device.Pulse;
import io.echogate.core.device.Scope;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.synthesis.Assurance;
import io.echogate.core.synthesis.FittedPlant;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.core.track.ModelPlant;
import io.echogate.formats.Messages;
import io.echogate.server.calls.Failures;
import io.echogate.server.calls.Goals;
import io.echogate.server.models.AtlasSupply;
import io.echogate.server.models.DeviceFigures;
import io.echogate.server.models.KnownDevice;
import io.echogate.server.models.ModelResolver;
import io.echogate.server.models.TwinStore;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.Collectors;
import reactor.core.publisher.Mono;

/** A synthesis request, checked and with its models found. */
public record SynthesisPlan(
        ModelResolver.Choice choice,
        Goal goal,
        Synthesizer.Models models,
        List<String> notices,
        Optional<Family> wantedAtlas,
        boolean budgeted) {
    private static final double ROUNDING = 1e-13;

    /** It holds no figure, so that a batch can say it once. */
    private static final String TRUNCATION =
            "truncation is the larger error: one more level on each transmon more than doubles the infidelity; to have the search allow for that level, raise 'levels' in the device file";

    public static Mono<SynthesisPlan> of(
            SynthesizeRequest request, ModelResolver resolver, ObjDoubleConsumer<String> follower) {
        return resolver.choose(request.getDevice(), request.getModel()).flatMap(choice -> {
            List<String> notices = new ArrayList<>(DeviceFigures.warnings(choice.device()));
            notices.addAll(choice.known().notices());
            Goal goal = Goals.of(request, choice.device(), notices);
            Synthesizer.check(choice.device(), goal);
            Optional<Family> family =
                    goal.strategy() == Goal.Strategy.HYBRID || goal.strategy() == Goal.Strategy.SINGLE_PASS
                            ? Family.covering(choice.device(), goal)
                            : Optional.empty();
            if (goal.strategy() == Goal.Strategy.SINGLE_PASS && family.isEmpty()) {
                throw noSinglePass(choice.device());
            }
            boolean twin = choice.stored() != null;
            boolean surrogate = goal.strategy() == Goal.Strategy.SURROGATE;
            if (choice.model().equals(TwinStore.WHOLE_PULSE) && !surrogate) {
                throw new InvalidInputException("model: whole-pulse is used only by the surrogate strategy");
            }

            Mono<Optional<Found>> atlas = Mono.justOrEmpty(family)
                    .flatMap(covering -> atlas(request, goal, choice, covering, resolver.atlases(), follower))
                    .singleOptional();
            Mono<Optional<Plant>> forward = twin || surrogate
                    ? learned(choice, resolver, follower).singleOptional()
                    : Mono.just(Optional.empty());
            return atlas.zipWith(
                    forward,
                    (found, model) -> new SynthesisPlan(
                            choice,
                            goal,
                            new Synthesizer.Models(
                                    found.map(one -> one.atlas().pulses()).orElse(null),
                                    model.orElse(null),
                                    twin,
                                    found.filter(Found::calibrated).isPresent()),
                            notices,
                            family.filter(covering -> found.isEmpty() && worthIdleTime(choice.known())),
                            !request.getNoBudget()));
        });
    }

    private static InvalidInputException noSinglePass(Device device) {
        String covered =
                Entanglers.of(device).stream().map(Entanglers::description).collect(Collectors.joining(" and "));
        return new InvalidInputException("strategy: no learned model covers this target on " + device.name()
                + ", so there is no single pass; use hybrid, which then starts cold"
                + (covered.isEmpty() ? "" : ". This circuit's atlas is for " + covered + ", with virtual Z"));
    }

    /** An atlas, and whether it was trained through the request's twin. */
    private record Found(TrainedAtlas atlas, boolean calibrated) {}

    /** A twin without an atlas of its own refines the nominal one's pulses, except on a circuit, where they are too far off. */
    private static Mono<Found> atlas(
            SynthesizeRequest request,
            Goal goal,
            ModelResolver.Choice choice,
            Family family,
            AtlasSupply atlases,
            ObjDoubleConsumer<String> follower) {
        KnownDevice known = choice.known();
        TwinStore.Stored twin = choice.stored();
        if (twin == null || twin.fitted() == null || !family.suitsTwins()) {
            return (waitsForTraining(request, goal, AtlasTraining.repaidAfter(known.device(), family, false))
                            ? atlases.trained(known, family, follower)
                            : atlases.cached(known, family))
                    .map(atlas -> new Found(atlas, false));
        }
        return (waitsForTraining(request, goal, AtlasTraining.repaidAfter(known.device(), family, true))
                        ? atlases.trained(known, family, twin, follower)
                        : atlases.cached(known, family, twin))
                .map(atlas -> new Found(atlas, true))
                .switchIfEmpty(
                        family instanceof Entanglers
                                ? Mono.empty()
                                : atlases.cached(known, family).map(atlas -> new Found(atlas, false)));
    }

    private static Mono<Plant> learned(
            ModelResolver.Choice choice, ModelResolver resolver, ObjDoubleConsumer<String> follower) {
        TwinStore.Stored stored = choice.stored();
        return stored != null && stored.fitted() != null
                ? Failures.offLoop(() -> stored.plant().reshaped(choice.device()))
                : resolver.forward(choice, follower).map(loaded -> new ModelPlant(loaded.model(), choice.device()));
    }

    /** Finds the models of a later request. A client that gives no batch size is asking for the usual atlas. */
    public static Mono<SynthesisPlan> prepare(
            SynthesizeRequest request, ModelResolver resolver, ObjDoubleConsumer<String> follower) {
        return resolver.choose(request.getDevice(), request.getModel())
                .flatMap(choice -> of(
                        request.toBuilder()
                                .setTrain(request.getTrain()
                                        || (request.getBatchSize() == 0
                                                && !isFitted(choice)
                                                && worthIdleTime(choice.known())))
                                .build(),
                        resolver,
                        follower));
    }

    /** A search for the shortest pulse spends its time at other lengths, so no batch of those repays an atlas. */
    private static boolean waitsForTraining(SynthesizeRequest request, Goal goal, int repaidAfter) {
        return goal.strategy() == Goal.Strategy.SINGLE_PASS
                || request.getTrain()
                || (!goal.shortest() && goal.robustness() == null && request.getBatchSize() >= repaidAfter);
    }

    private static boolean isFitted(ModelResolver.Choice choice) {
        return choice.stored() != null && choice.stored().fitted() != null;
    }

    private static boolean worthIdleTime(KnownDevice known) {
        return !known.reshaped() && known.device().circuit() == null && AtlasTraining.isQuick(known.device());
    }

    SynthesizeResponse last(Outcome outcome) {
        SynthesizeResponse.Builder last = Messages.of(choice.device(), outcome)
                .setTwin(twin())
                .addAllNotices(notices)
                .addAllWarnings(choice.warnings());

        if (last.getTruncatedInfidelity() > 2 * last.getInfidelity() + ROUNDING) {
            last.addNotices(TRUNCATION);
        }
        Assurance assurance = outcome.budget().assurance();
        if (assurance != null && assurance.spills()) {
            last.addNotices(
                    "a line's tail is too long for the pulse to cancel, and what spills into the next pulse is much of the expected error;"
                            + " use a longer pulse, or load a predistortion filter into the controller and calibrate again:"
                            + " 'echogate models show " + choice.model() + " --response FILE.csv' exports its taps");
        }
        if (assurance != null && goal.virtualZ() && models.learned() instanceof FittedPlant twin) {
            frameNotice(twin, outcome.best().pulse(), assurance).ifPresent(last::addNotices);
        }
        return last.build();
    }

    private Optional<String> frameNotice(FittedPlant twin, Pulse pulse, Assurance assurance) {
        double error = ((FittedPlant) twin.reshaped(choice.device().withShape(pulse.shape())))
                .frameDependence(
                        FourierGrid.separate(pulse.samples(), pulse.channels()), Scope.used(pulse.coefficients()));
        return Optional.of(
                        "this pulse undoes a mixer's skew and imbalance only in the frame that it was made for; after a virtual Z on its drive's frame it errs by up to "
                                + Text.scientific(error)
                                + "; correct the mixer in the controller, by the figures of 'echogate models show "
                                + choice.model() + "', and calibrate again")
                .filter(text -> error > assurance.bound());
    }

    private String twin() {
        return models.twin() ? choice.model() : "";
    }

    SynthesizeResponse.Builder response(Iterate iterate) {
        return Messages.of(choice.device(), iterate).setTwin(twin());
    }
}
