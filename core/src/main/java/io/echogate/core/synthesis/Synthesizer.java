package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Lindblad;
import io.echogate.core.device.Plant;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds pulses for one device. It can be shared between threads. */
public final class Synthesizer {
    /** No search goes on for longer than this, the tests of its cause included; it then returns its best pulse. */
    public static final Duration LONGEST_SEARCH = Duration.ofSeconds(45);

    private static final int SKETCH_STARTS = 5;

    private final PulseSpace space;
    private final LimitGuard guard;
    private final Plant exact;
    private final boolean textbook;

    /**
     * The trained models that a search may use.
     *
     * @param atlas covers the goal's gate, if any does
     * @param learned a twin, or the model that the surrogate strategy descends through
     * @param twin whether that model stands for the real device, and so judges every pulse
     * @param calibrated whether the atlas was trained through that twin, so that its pulses need no further care
     */
    public record Models(
            @Nullable LearnedPulses atlas, @Nullable Plant learned, boolean twin, boolean calibrated) {
        public static final Models NONE = new Models(null, null, false);

        public Models(@Nullable LearnedPulses atlas, @Nullable Plant learned, boolean twin) {
            this(atlas, learned, twin, false);
        }

        public static Models of(@Nullable LearnedPulses atlas) {
            return new Models(atlas, null, false);
        }

        Models withoutAtlas() {
            return new Models(null, learned, twin);
        }
    }

    /** Follows a search. */
    public interface Listener {
        /** One that hears nothing, and calls a checkpoint at every iteration. */
        static Listener pausing(Runnable checkpoint) {
            return new Listener() {
                @Override
                public void improved(Iterate iterate) {}

                @Override
                public void pause() {
                    checkpoint.run();
                }
            };
        }

        /** The first pulse, then each one that is better than all before it. */
        void improved(Iterate iterate);

        /** Called at every iteration. It may wait, or throw to stop the search. */
        default void pause() {}

        /** Whether the search may use a second core for now. It is asked often, and from both threads. */
        default boolean coreIsSpare() {
            return false;
        }

        /** The clock that the time limit is measured on. */
        default long nanoTime() {
            return System.nanoTime();
        }
    }

    public Synthesizer(Device device) {
        space = new PulseSpace(device);
        guard = new LimitGuard(space);
        exact = Plant.exact(device);
        textbook = !device.physical() && device.isPlain();
    }

    public Outcome run(Goal goal, Models models) {
        return run(goal, models, iterate -> {});
    }

    public Outcome run(Goal goal, Models models, Listener listener) {
        check(space.device(), goal);
        Problem problem = problem(goal, models, listener);
        Outcome outcome = goal.decay() == Goal.Decay.IGNORED ? closed(problem, listener) : open(problem, listener);
        if (!(problem.plant() instanceof FittedPlant)) {
            return outcome;
        }
        return new Outcome(
                outcome.best(),
                outcome.reached(),
                outcome.cause(),
                new ErrorBudget(
                        outcome.budget().openInfidelity(),
                        null,
                        cautious(problem, outcome.best()).assess(outcome.best())));
    }

    /** The first pulse that reaches a gate on a plain device, whatever its energy. Seeded experiment designs rest on this, so it must not change. */
    public Iterate anyPulse(Goal goal, Models models, Listener listener) {
        return new Search(problem(goal, models, listener), space, guard, listener).runLoudly();
    }

    /** The best pulse of a few starts, with no test of why it falls short if it does. The checkpoint may wait or throw. */
    public Iterate sketch(Goal goal, Models models, Runnable checkpoint) {
        check(space.device(), goal);
        Listener listener = Listener.pausing(checkpoint);
        return problem(goal, models, listener).search(null, SKETCH_STARTS, listener);
    }

    private Problem problem(Goal goal, Models models, Listener listener) {
        Device device = space.device();
        return new Problem(
                models.twin() ? Objects.requireNonNull(models.learned()).reshaped(device) : exact,
                goal,
                models,
                new Budget(listener, LONGEST_SEARCH));
    }

    private static CautiousRefinement cautious(Problem problem, Iterate iterate) {
        return new CautiousRefinement(
                problem.on(problem.device().withShape(iterate.pulse().shape())));
    }

    private Outcome closed(Problem problem, Listener listener) {
        Goal goal = problem.goal();
        boolean fitted = problem.plant() instanceof FittedPlant;
        Iterate best = problem.device().circuit() == null
                        && ((textbook && goal.isPlainGate() && !fitted) || !problem.wantsLeastEnergy())
                ? new Search(problem, space, guard, listener).run(null, Integer.MAX_VALUE)
                : problem.search(null, Integer.MAX_VALUE, listener);
        if (goal.shortest()) {
            best = new ShortestSearch(problem, listener).from(best);
        }
        LearnedPulses atlas = problem.models().atlas();
        boolean finished = problem.models().calibrated()
                && best.learned()
                && !goal.shortest()
                && atlas != null
                && atlas.isGentle(goal.gate());
        if (fitted && !finished && problem.wantsLeastEnergy() && goal.robustness() == null && best.meets(goal)) {
            best = cautious(problem, best).improve(best, listener);
        }
        best = best.after(problem.budget().iterations());
        return best.meets(goal)
                ? new Outcome(best, true, "")
                : new Outcome(best, false, new Diagnosis(problem).of(best));
    }

    private static Outcome open(Problem problem, Listener listener) {
        if (problem.plant().isLearned() && !(problem.plant() instanceof FittedPlant)) {
            throw new InvalidInputException(
                    "open system: this twin has learned no decay; calibrate it afresh, or synthesize for the device without it");
        }
        if (!problem.plant().isLearned() && problem.device().jumps().isEmpty()) {
            throw new InvalidInputException(
                    "open system: device " + problem.device().name() + " does not decay; give it t1, t2 or decay");
        }
        return new OpenSynthesis(problem, listener).run();
    }

    /**
     * Adds the errors from decay and truncation, which take further replays. A twin's fitted figures take up the truncation, and only
     * one of a device that is known to decay has the former. The checkpoint may wait or throw.
     */
    public Outcome withBudget(Outcome outcome, Goal goal, Models models, Runnable checkpoint) {
        Iterate best = outcome.best();
        Double known = outcome.budget().openInfidelity();
        if (!models.twin()) {
            Replays replays = new Replays(space.device(), goal, best, checkpoint);
            return new Outcome(
                    best,
                    outcome.reached(),
                    outcome.cause(),
                    new ErrorBudget(known != null ? known : replays.open(), replays.truncated()));
        }
        Device device = space.device().withShape(best.pulse().shape());
        if (known != null
                || !(Objects.requireNonNull(models.learned()).reshaped(device) instanceof FittedPlant fitted)
                || !fitted.decays()) {
            return outcome;
        }
        double[][] waveform = FourierGrid.separate(best.pulse().samples(), device.channels());
        int[] channels = Start.linesOf(device, waveform);
        Aim aim = Aim.of(device, goal);
        Double open = Lindblad.isAffordable(
                        fitted.chip(),
                        FittedOpenObjective.during(fitted.deliver(waveform, channels), waveform[0].length),
                        aim.from())
                ? new FittedOpenObjective(fitted, aim, channels, checkpoint).evaluate(waveform, new double[0])
                : null;
        return new Outcome(
                best,
                outcome.reached(),
                outcome.cause(),
                new ErrorBudget(open, null, outcome.budget().assurance()));
    }

    /** Refuses a goal that does not fit the device. */
    public static void check(Device device, Goal goal) {
        int size = goal.gate().size();
        if (size != device.levels()) {
            throw new InvalidInputException("the target is " + size + "×" + size + ", but device " + device.name()
                    + " has " + device.levels() + " computational levels");
        }
        if (!(goal.infidelity() > 0 && goal.infidelity() < 1)) {
            throw new InvalidInputException(
                    "infidelity: must be above 0 and below 1, not " + Text.number(goal.infidelity()));
        }
        Goal.Robustness range = goal.robustness();
        if (range != null && !(range.detuning() >= 0 && range.detuning() * device.dt() < 1e3)) {
            throw new InvalidInputException(
                    "robust detuning: must be finite and not negative, not " + Text.number(range.detuning()));
        }
        if (range != null && !(range.gain() >= 0 && range.gain() < 1)) {
            throw new InvalidInputException(
                    "robust gain: must be at least 0 and below 1, not " + Text.number(range.gain()));
        }
        if (range != null && !(range.worstInfidelity() > 0 && range.worstInfidelity() < 1)) {
            throw new InvalidInputException(
                    "worst infidelity: must be above 0 and below 1, not " + Text.number(range.worstInfidelity()));
        }
        boolean refines = goal.strategy() == Goal.Strategy.HYBRID || goal.strategy() == Goal.Strategy.COLD;
        if (!refines && (goal.shortest() || range != null)) {
            throw new InvalidInputException(
                    "strategy: robust and shortest pulses need the hybrid or the cold strategy");
        }
        boolean passes = goal.strategy() == Goal.Strategy.SINGLE_PASS
                && device.circuit() != null
                && goal.transfer() == null
                && goal.decay() == Goal.Decay.IGNORED;
        if (!refines && !passes && !(goal.isPlainGate() && goal.decay() == Goal.Decay.IGNORED && device.isPlain())) {
            throw new InvalidInputException("strategy: "
                    + (device.circuit() != null && goal.strategy() == Goal.Strategy.SINGLE_PASS
                            ? "transfers and open systems need"
                            : device.isPlain()
                                    ? "virtual Z, transfers and open systems need"
                                    : "device " + device.name() + " needs")
                    + " the hybrid or the cold strategy");
        }
        if (goal.decay() != Goal.Decay.IGNORED && range != null) {
            throw new InvalidInputException("open system: it cannot be combined with a robust range;"
                    + " ask for the robust pulse alone, whose open-system infidelity is reported too");
        }
        if (goal.strategy() == Goal.Strategy.SURROGATE) {
            device.requireTwoLevels("strategy: surrogate");
        }
    }
}
