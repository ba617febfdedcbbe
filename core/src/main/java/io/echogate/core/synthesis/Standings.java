package io.echogate.core.synthesis;

import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Pulse;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Judges the candidates of one search, keeps the best, and tells the listener of each new one. */
final class Standings {
    /** Refinement aims this far below the threshold, so that a replay's rounding cannot cross it. */
    static final double REPLAY_MARGIN = 0.99;

    /** A pulse that meets the goal gives way only to one with this much less energy, or an equal one with less error. */
    private static final double LIGHTER = 0.985;

    private static final double SAME = 1e-6;

    private final Problem problem;
    private final Goal goal;
    private final Synthesizer.Listener listener;
    private @Nullable Iterate best;

    Standings(Problem problem, Synthesizer.Listener listener) {
        this.problem = problem;
        this.listener = listener;
        goal = problem.goal();
    }

    /** There must have been an offer. */
    Iterate best() {
        return Objects.requireNonNull(best);
    }

    boolean isEmpty() {
        return best == null;
    }

    boolean met() {
        return best != null && isSafe(best);
    }

    boolean isSafe(Iterate iterate) {
        return iterate.meets(goal) && iterate.coherent() <= REPLAY_MARGIN * goal.infidelity();
    }

    /** Whether there is reason and time to go on. */
    boolean unfinished() {
        return best == null || !(isSafe(best) || problem.budget().spent());
    }

    /** A candidate whose loss is its infidelity, with nothing more to check. A surrogate's belief comes beside it. */
    void offer(Refiner.Candidate candidate, double infidelity, boolean learned, @Nullable Double believed) {
        rank(new Iterate(
                pulse(candidate.coefficients(), candidate.waveform()),
                infidelity,
                candidate.leakage(),
                problem.budget().iterations(),
                learned,
                null,
                believed));
    }

    /** Replays a candidate under every condition that the goal names. The judge is the nominal objective from t = 0. */
    Iterate offer(Refiner.Candidate candidate, Conditions conditions, GateObjective judge, boolean learned) {
        return offer(candidate.coefficients(), candidate.waveform(), conditions, judge, learned);
    }

    Iterate offer(double[][] series, double[][] waveform, Conditions conditions, GateObjective judge, boolean learned) {
        double infidelity = judge.evaluate(waveform);
        Iterate iterate = problem.budget()
                .reserving(() -> new Iterate(
                        pulse(series, waveform),
                        infidelity,
                        judge.leakage(),
                        problem.budget().iterations(),
                        learned,
                        goal.robustness() == null ? null : conditions.worst(waveform, judge),
                        null,
                        goal.virtualZ() ? new VirtualZ(judge.angles(), conditions.rates()) : null,
                        problem.device().circuit() != null && infidelity <= goal.infidelity()
                                ? conditions.atAnyStart(waveform, judge)
                                : null));
        rank(iterate);
        return iterate;
    }

    private Pulse pulse(double[][] series, double[][] waveform) {
        return new Pulse(problem.device().shape(), series, FourierGrid.interleave(waveform));
    }

    private void rank(Iterate iterate) {
        if (best == null || isBetter(iterate, best)) {
            best = iterate;
            listener.improved(iterate);
        }
    }

    private boolean isBetter(Iterate next, Iterate old) {
        if (next.meets(goal) != old.meets(goal)) {
            return next.meets(goal);
        }
        if (isSafe(next) && isSafe(old) && problem.wantsLeastEnergy()) {
            double ratio = next.pulse().energy() / old.pulse().energy();
            return ratio < LIGHTER || (Math.abs(ratio - 1) < SAME && next.score() < old.score());
        }
        return next.score() < old.score();
    }
}
