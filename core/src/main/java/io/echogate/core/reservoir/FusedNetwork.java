package io.echogate.core.reservoir;

import io.echogate.core.math.Bundles;
import io.echogate.core.math.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The default qubit tracker's shape of network, whose step and readout are one kernel that stores no features. */
final class FusedNetwork implements RunningNetwork {
    private static final int DIRECT = Bundles.INPUTS + 1;

    private final Bundles bundles;
    private final double[] gain;

    /** For each output, the readout's weights of the inputs and of 1. */
    private final double[] direct = new double[Bundles.OUTPUTS * DIRECT];

    /** The state r, twice over, so that a diagonal can read past the last node. */
    private final double[] ring;

    private final double[] drive;
    private final double[] inputs = new double[Bundles.INPUTS * BLOCK];
    private final double[] lanes = new double[Bundles.OUTPUTS * Kernels.BATCH * (BLOCK + 1)];

    static boolean fits(Reservoir reservoir, Readout readout) {
        return BlockNetwork.fits(reservoir)
                && reservoir.inputs() <= Bundles.INPUTS
                && readout.outputs() == Bundles.OUTPUTS;
    }

    FusedNetwork(Reservoir reservoir, Readout readout) {
        int size = reservoir.size();
        Recurrence.Diagonals diagonals = (Recurrence.Diagonals) reservoir.recurrence();
        List<double[]> lines = new ArrayList<>(List.of(reservoir.bias()));
        for (int c = 0; c < Bundles.INPUTS; c++) {
            lines.add(c < reservoir.inputs() ? reservoir.input()[c] : new double[size]);
        }
        lines.addAll(List.of(diagonals.weights()));
        for (int output = 0; output < Bundles.OUTPUTS; output++) {
            double[] weights = readout.weights()[output];
            lines.add(weights);
            lines.add(Arrays.copyOfRange(weights, size, 2 * size));
            System.arraycopy(weights, 2 * size, direct, DIRECT * output, reservoir.inputs());
            direct[DIRECT * output + Bundles.INPUTS] = weights[weights.length - 1];
        }
        bundles = Bundles.of(lines, diagonals.offsets());
        gain = reservoir.inputGain();
        ring = new double[2 * size];
        drive = new double[size];
    }

    @Override
    public void run(double[] samples, int rows, double[] outputs) {
        for (int c = 0; c < gain.length; c++) {
            double factor = gain[c];
            for (int row = 0; row < rows; row++) {
                inputs[Bundles.INPUTS * row + c] = factor * samples[gain.length * row + c];
            }
        }
        Kernels.active().fusedSteps(bundles, inputs, rows, ring, drive, lanes, outputs);
        for (int output = 0; output < Bundles.OUTPUTS; output++) {
            double a = direct[DIRECT * output];
            double b = direct[DIRECT * output + 1];
            double c = direct[DIRECT * output + 2];
            double constant = direct[DIRECT * output + 3];
            for (int row = 0; row < rows; row++) {
                int at = Bundles.INPUTS * row;
                outputs[Bundles.OUTPUTS * row + output] +=
                        (a * inputs[at] + b * inputs[at + 1]) + (c * inputs[at + 2] + constant);
            }
        }
    }

    @Override
    public double[] nodes() {
        return Arrays.copyOf(ring, ring.length / 2);
    }

    @Override
    public void resume(double[] nodes, long steps) {
        System.arraycopy(nodes, 0, ring, 0, ring.length / 2);
        System.arraycopy(nodes, 0, ring, ring.length / 2, ring.length / 2);
    }
}
