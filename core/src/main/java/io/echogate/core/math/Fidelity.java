package io.echogate.core.math;

/** How far a propagator is from a gate on the gate's own levels, the lowest of the propagator's. */
public final class Fidelity {
    private Fidelity() {}

    /**
     * 1 − |Tr(G†U)|²/d² for unitary U. Summed as ‖U − τG‖²/d over the first d columns, with τ = Tr(G†U)/d, which is the
     * same number without the cancellation.
     */
    public static double infidelity(ComplexMatrix gate, ComplexMatrix propagator) {
        int levels = gate.size();
        double real = 0;
        double imag = 0;
        for (int i = 0; i < levels; i++) {
            for (int j = 0; j < levels; j++) {
                real += (gate.real(i, j) * propagator.real(i, j) + gate.imag(i, j) * propagator.imag(i, j)) / levels;
                imag += (gate.real(i, j) * propagator.imag(i, j) - gate.imag(i, j) * propagator.real(i, j)) / levels;
            }
        }
        double sum = 0;
        for (int i = 0; i < levels; i++) {
            for (int j = 0; j < levels; j++) {
                double x = propagator.real(i, j) - real * gate.real(i, j) + imag * gate.imag(i, j);
                double y = propagator.imag(i, j) - real * gate.imag(i, j) - imag * gate.real(i, j);
                sum += x * x + y * y;
            }
        }
        return Math.min(1, sum / levels + leakage(levels, propagator));
    }

    /** The population that leaves the lowest levels, averaged over them. */
    public static double leakage(int levels, ComplexMatrix propagator) {
        double sum = 0;
        for (int i = levels; i < propagator.size(); i++) {
            for (int j = 0; j < levels; j++) {
                sum += propagator.real(i, j) * propagator.real(i, j) + propagator.imag(i, j) * propagator.imag(i, j);
            }
        }
        return sum / levels;
    }
}
