package io.echogate.core.synthesis;

import io.echogate.core.math.ComplexMatrix;
import org.jspecify.annotations.Nullable;

/**
 * What to synthesize, and how.
 *
 * @param gate a unitary on the device's computational levels
 * @param infidelity the threshold at which the target counts as reached
 * @param shortest whether to search for the fewest samples that reach it
 */
public record Goal(
        ComplexMatrix gate,
        Strategy strategy,
        double infidelity,
        @Nullable Robustness robustness,
        boolean shortest,
        long seed) {
    public static final double DEFAULT_INFIDELITY = 1e-10;

    /** How a pulse is found. */
    public enum Strategy {
        /** The inverse ESN alone. */
        SINGLE_PASS,
        /** The inverse ESN, then refinement; a cold start where no atlas covers the gate. */
        HYBRID,
        /** Refinement from seeded random pulses. */
        COLD,
        /** Gradient descent through a forward model. */
        SURROGATE
    }

    /** Detunings within ±detuning and gains within 1 ± gain, over which the infidelity must stay at most {@code worstInfidelity}. */
    public record Robustness(double detuning, double gain, double worstInfidelity) {}

    public static Goal of(ComplexMatrix gate, Strategy strategy) {
        return new Goal(gate, strategy, DEFAULT_INFIDELITY, null, false, 0);
    }

    public Goal withInfidelity(double threshold) {
        return new Goal(gate, strategy, threshold, robustness, shortest, seed);
    }
}
