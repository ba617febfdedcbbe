package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;
import io.echogate.core.math.Panels;
import io.echogate.core.math.Statistics;
import java.util.Arrays;

/**
 * The fixed weights of a leaky echo-state network: r ← (1 − α)r + α·tanh(W r + W_in u + b), with the features
 * s = (r, the first R_q of r², u, 1). Never modified, so streams share it.
 *
 * @param input W_in, a row an input
 * @param leak α for each node
 * @param inputGain the factors that turn a sample into u
 * @param panels W and W_in, as the kernels read them
 */
public record Reservoir(
        Recurrence recurrence,
        double[][] input,
        double[] bias,
        double[] leak,
        int squares,
        double[] inputGain,
        Panels panels) {
    public Reservoir(
            Recurrence recurrence, double[][] input, double[] bias, double[] leak, int squares, double[] inputGain) {
        this(recurrence, input, bias, leak, squares, inputGain, recurrence.panels(input));
    }

    public int size() {
        return bias.length;
    }

    public int inputs() {
        return input.length;
    }

    /** Where u starts among the features. */
    public int firstInputFeature() {
        return size() + squares;
    }

    public int features() {
        return size() + squares + inputs() + 1;
    }

    /** The features after it is driven from r = 0 by constant inputs and, as the last input, a ramp up to 1. */
    public double[] rampFeatures(double[] constants, int steps) {
        ReservoirState state = new ReservoirState(this);
        double[] sample = Arrays.copyOf(constants, constants.length + 1);
        for (int k = 1; k <= steps; k++) {
            sample[constants.length] = (double) k / steps;
            state.step(sample, 0);
        }
        return state.features();
    }

    /** The state to which it settles with no input. */
    public double[] restState() {
        ReservoirState state = new ReservoirState(this, Kernels.scalar());
        double[] silence = new double[inputs()];
        double[] before;
        int steps = 0;
        do {
            before = state.nodes();
            state.step(silence, 0);
        } while (Statistics.distance(before, state.nodes()) > 1e-15 && ++steps < 5000);
        return state.nodes();
    }
}
