package io.echogate.core.synthesis;

import io.echogate.core.device.Pulse;
import org.jspecify.annotations.Nullable;

/**
 * A pulse within the limits, and how good it is.
 *
 * @param infidelity that of the samples from t = 0 under exact propagation, or under the twin where one is in use
 * @param iterations refinements so far, over all starts
 * @param learned whether it descends from the single pass rather than from a cold start
 * @param worstInfidelity the largest over the detunings and gains, for a robust goal
 * @param believedInfidelity what the forward model believes, for the surrogate strategy
 * @param virtualZ the rotations that follow it, if the goal allows any
 * @param anyStartInfidelity on a circuit, the largest over other start times; measured once the threshold is met from t = 0
 */
public record Iterate(
        Pulse pulse,
        double infidelity,
        double leakage,
        int iterations,
        boolean learned,
        @Nullable Double worstInfidelity,
        @Nullable Double believedInfidelity,
        @Nullable VirtualZ virtualZ,
        @Nullable Double anyStartInfidelity) {
    public Iterate(
            Pulse pulse,
            double infidelity,
            double leakage,
            int iterations,
            boolean learned,
            @Nullable Double worstInfidelity,
            @Nullable Double believedInfidelity) {
        this(pulse, infidelity, leakage, iterations, learned, worstInfidelity, believedInfidelity, null, null);
    }

    boolean meets(Goal goal) {
        Goal.Robustness robustness = goal.robustness();
        return coherent() <= goal.infidelity()
                && (robustness == null || (worstInfidelity != null && worstInfidelity <= robustness.worstInfidelity()));
    }

    /** The nominal error, at the worst start time where that is known. */
    public double coherent() {
        return anyStartInfidelity == null ? infidelity : Math.max(infidelity, anyStartInfidelity);
    }

    /** What an improvement lowers. */
    double score() {
        return worstInfidelity == null ? coherent() : worstInfidelity;
    }

    Iterate after(int count) {
        return new Iterate(
                pulse,
                infidelity,
                leakage,
                count,
                learned,
                worstInfidelity,
                believedInfidelity,
                virtualZ,
                anyStartInfidelity);
    }
}
