package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import org.jspecify.annotations.Nullable;

/**
 * What to synthesize, and how.
 *
 * @param gate a unitary on the device's computational levels; the identity for a transfer
 * @param infidelity the threshold at which the target counts as reached
 * @param shortest whether to search for the fewest samples that reach it
 * @param virtualZ whether Z rotations after the pulse are free
 */
public record Goal(
        ComplexMatrix gate,
        Strategy strategy,
        double infidelity,
        @Nullable Robustness robustness,
        boolean shortest,
        long seed,
        @Nullable Transfer transfer,
        boolean virtualZ,
        Decay decay) {
    public static final double DEFAULT_INFIDELITY = 1e-10;
    private static final double DEFAULT_ON_CIRCUITS = 1e-6;

    /** How a pulse is found. */
    public enum Strategy {
        /** The inverse ESN alone. */
        SINGLE_PASS,
        /** The inverse ESN, then refinement; a cold start where no atlas covers the gate. */
        HYBRID,
        /** Refinement from seeded pulses. */
        COLD,
        /** Gradient descent through a forward model. */
        SURROGATE
    }

    /** What the search does about the device's decay. */
    public enum Decay {
        /** It lowers the coherent error alone. */
        IGNORED,
        /** It lowers the open-system infidelity until that has converged. */
        MINIMISED,
        /** It lowers the open-system infidelity, which must meet the threshold. */
        BOUNDED
    }

    /** Each qubit detuned by up to ±detuning, and gains within 1 ± gain, over which the infidelity must stay at most {@code worstInfidelity}. */
    public record Robustness(double detuning, double gain, double worstInfidelity) {}

    /** Two unit vectors over all the device's levels, each real part before its imaginary part. */
    public record Transfer(double[] from, double[] to) {}

    /** A gate as it stands, on a closed system. */
    public Goal(
            ComplexMatrix gate,
            Strategy strategy,
            double infidelity,
            @Nullable Robustness robustness,
            boolean shortest,
            long seed) {
        this(gate, strategy, infidelity, robustness, shortest, seed, null, false, Decay.IGNORED);
    }

    public static Goal of(ComplexMatrix gate, Strategy strategy) {
        return new Goal(gate, strategy, DEFAULT_INFIDELITY, null, false, 0);
    }

    public static double defaultInfidelity(Device device) {
        return device.circuit() == null ? DEFAULT_INFIDELITY : DEFAULT_ON_CIRCUITS;
    }

    public Goal withInfidelity(double threshold) {
        return new Goal(gate, strategy, threshold, robustness, shortest, seed, transfer, virtualZ, decay);
    }

    public Goal withGate(ComplexMatrix other) {
        return new Goal(other, strategy, infidelity, robustness, shortest, seed, transfer, virtualZ, decay);
    }

    public Goal withVirtualZ() {
        return new Goal(gate, strategy, infidelity, robustness, shortest, seed, transfer, true, decay);
    }

    public Goal withTransfer(Transfer states) {
        return new Goal(gate, strategy, infidelity, robustness, shortest, seed, states, virtualZ, decay);
    }

    public Goal withDecay(Decay treatment) {
        return new Goal(gate, strategy, infidelity, robustness, shortest, seed, transfer, virtualZ, treatment);
    }

    /** Whether it asks for a whole gate with no free phases, as an atlas gives it. */
    public boolean isPlainGate() {
        return transfer == null && !virtualZ;
    }
}
