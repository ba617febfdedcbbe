package io.echogate.server.models;

import io.echogate.core.atlas.GateFamily;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Ranges;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.core.twin.ExperimentDesign;
import io.echogate.formats.Messages;
import io.echogate.server.calls.JobScheduler;
import io.echogate.v1.DesignExperimentsRequest;
import io.echogate.v1.Experiment;
import java.util.Random;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Answers a DesignExperiments call for pulses, a few pulses at a time and only as fast as its client reads. */
final class ExperimentStream {
    private static final int DEFAULT_COUNT = 2000;
    static final int MOST_EXPERIMENTS = 1_000_000;
    private static final int BATCH = 16;
    /** Above these steps × channels, the design starts its syntheses cold. A change would change every seed's pulses. */
    private static final int MOST_LEARNED_SAMPLES = 7500;

    private final KnownDevice known;
    private final long seed;
    private final ExperimentDesign design;
    private int drawn;

    private ExperimentStream(KnownDevice known, long seed) {
        this.known = known;
        this.seed = seed;
        design = new ExperimentDesign(known.device(), seed);
    }

    static Flux<Experiment> of(DesignExperimentsRequest request, ModelResolver resolver, JobScheduler scheduler) {
        if (request.getLongest() != 0
                || !request.getModel().isEmpty()
                || request.hasTarget()
                || request.getVirtualZ()) {
            return Flux.error(
                    new InvalidInputException(
                            "design: a longest length, a model to follow up, a gate and virtual Z are for sequences, not for pulses"));
        }
        return resolver.choose(request.getDevice(), "").flatMapMany(choice -> {
            choice.device().requireTwoLevels("design: a design of pulses, unlike one of sequences,");
            int count = request.getCount() == 0 ? DEFAULT_COUNT : request.getCount();
            Ranges.within("count", count, 1, MOST_EXPERIMENTS);
            return new ExperimentStream(choice.known(), request.getSeed()).draw(count, resolver.atlases(), scheduler);
        });
    }

    private Flux<Experiment> draw(int count, AtlasSupply atlases, JobScheduler scheduler) {
        return models(atlases)
                .flatMapMany(models -> Flux.range(0, (count + BATCH - 1) / BATCH)
                        .concatMap(batch -> scheduler.synthesize(turn -> Stream.generate(() -> next(models, turn))
                                .limit(Math.min(BATCH, count - drawn))
                                .toList())))
                .concatMapIterable(batch -> batch, 1);
    }

    /** Waits for the atlas, so that the pulses do not depend on what happens to be cached. */
    private Mono<Synthesizer.Models> models(AtlasSupply atlases) {
        Device device = known.device();
        boolean learned = !known.reshaped() && device.shape().steps() * device.channels() <= MOST_LEARNED_SAMPLES;
        ComplexMatrix typicalGate = ComplexMatrix.haar(2, new Random(0));
        return Mono.justOrEmpty(GateFamily.covering(device, typicalGate).filter(family -> learned))
                .flatMap(family -> atlases.straight(known, family))
                .map(atlas -> Synthesizer.Models.of(atlas.pulses()))
                .defaultIfEmpty(Synthesizer.Models.NONE);
    }

    private Experiment next(Synthesizer.Models models, JobScheduler.Turn turn) {
        Synthesizer.Listener yielding = new Synthesizer.Listener() {
            @Override
            public void improved(Iterate iterate) {}

            @Override
            public void pause() {
                turn.pause();
            }
        };
        // Projected as a Synthesize call's matrix is, so that both give the same bits.
        double[] samples = design.next(gate -> known.synthesizer()
                .anyPulse(Goal.of(Gates.project(gate).unitary(), Goal.Strategy.HYBRID), models, yielding)
                .pulse()
                .samples());
        drawn++;
        return Experiment.newBuilder()
                .setId("s" + seed + "-" + drawn)
                .addAllSamples(Messages.list(samples))
                .build();
    }
}
