package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;

/** The linear readout y = W_out·s, a row of weights an output. */
public record Readout(double[][] weights) {
    public int outputs() {
        return weights.length;
    }

    /** Writes the outputs. Allocates nothing. */
    public void apply(double[] features, double[] out) {
        Kernels.active().dotRows(weights, features, out, 0);
    }

    public double[] apply(double[] features) {
        double[] out = new double[outputs()];
        apply(features, out);
        return out;
    }
}
