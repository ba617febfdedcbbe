package io.echogate.core.synthesis;

import io.echogate.core.device.Pulse;
import org.jspecify.annotations.Nullable;

/**
 * A pulse within the limits, and how good it is.
 *
 * @param infidelity that of the samples under exact propagation, or under the twin where one is in use
 * @param iterations refinements so far, over all starts
 * @param learned whether it descends from the single pass rather than from a random pulse
 * @param worstInfidelity the largest on a dense grid of detunings and gains, for a robust goal
 * @param believedInfidelity what the forward model believes, for the surrogate strategy
 */
public record Iterate(
        Pulse pulse,
        double infidelity,
        double leakage,
        int iterations,
        boolean learned,
        @Nullable Double worstInfidelity,
        @Nullable Double believedInfidelity) {
    boolean meets(Goal goal) {
        Goal.Robustness robustness = goal.robustness();
        return infidelity <= goal.infidelity()
                && (robustness == null || (worstInfidelity != null && worstInfidelity <= robustness.worstInfidelity()));
    }

    /** What an improvement lowers. */
    double score() {
        return worstInfidelity == null ? infidelity : worstInfidelity;
    }

    Iterate after(int count) {
        return new Iterate(pulse, infidelity, leakage, count, learned, worstInfidelity, believedInfidelity);
    }
}
