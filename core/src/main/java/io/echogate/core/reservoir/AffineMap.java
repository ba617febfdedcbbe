package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;
import io.echogate.core.math.Panels;

/** Computes start + W·r + W_in·u from {@link Recurrence#panels}, in buffers of its own. For one thread. */
final class AffineMap {
    /** The caller's to fill. */
    final double[] start;

    private final Panels panels;
    private final Kernels kernels;
    private final int size;
    private final int firstInput;
    private final double[] ring;
    private final double[] factors;
    private final double[] out;
    private boolean backwards;

    AffineMap(Panels panels, int size, Kernels kernels) {
        this.panels = panels;
        this.kernels = kernels;
        this.size = size;
        firstInput = panels.offsets().length == 0 ? size : 0;
        start = new double[panels.size()];
        ring = new double[size + panels.size()];
        factors = new double[panels.rows()];
        out = new double[panels.size()];
    }

    void setInput(int channel, double value) {
        factors[firstInput + channel] = value;
    }

    /** The result may be longer than r, and the next call overwrites it. Allocates nothing. */
    double[] apply(double[] state) {
        if (firstInput > 0) {
            System.arraycopy(state, 0, factors, 0, size);
        } else {
            System.arraycopy(state, 0, ring, 0, size);
            System.arraycopy(state, 0, ring, size, size);
        }
        backwards = !backwards;
        kernels.combine(panels, start, ring, factors, out, backwards);
        return out;
    }
}
