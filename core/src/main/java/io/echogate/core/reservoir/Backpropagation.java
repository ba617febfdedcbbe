package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;
import java.util.Arrays;

/** Runs a reservoir and its readout over a pulse, and carries derivatives of the outputs back to the samples. */
public final class Backpropagation {
    private final Reservoir reservoir;
    private final Readout readout;
    private final AffineMap transposed;
    private final ReservoirState state;
    private final double[][] nodes;
    private final double[][] outputs;

    public Backpropagation(Reservoir reservoir, Readout readout, double[] startState, int steps) {
        this.reservoir = reservoir;
        this.readout = readout;
        transposed = new AffineMap(
                reservoir.recurrence().transposed().panels(new double[0][]), reservoir.size(), Kernels.active());
        state = new ReservoirState(reservoir);
        nodes = new double[steps + 1][reservoir.size()];
        nodes[0] = startState;
        outputs = new double[steps][readout.outputs()];
    }

    /** The outputs after each step, for a waveform with a row a channel. The next run overwrites them. */
    public double[][] run(double[][] waveform) {
        state.setNodes(nodes[0]);
        double[] sample = new double[waveform.length];
        for (int k = 0; k < outputs.length; k++) {
            for (int c = 0; c < sample.length; c++) {
                sample[c] = waveform[c][k];
            }
            state.step(sample, 0);
            System.arraycopy(state.features(), 0, nodes[k + 1], 0, reservoir.size());
            readout.apply(state.features(), outputs[k]);
        }
        return outputs;
    }

    /** Given a scalar's derivatives by each step's outputs in the last run, writes those by the waveform. */
    public void pullBack(double[][] byOutput, double[][] byWaveform) {
        Kernels kernels = Kernels.active();
        int size = reservoir.size();
        double[] leak = reservoir.leak();
        double[] byFeature = new double[reservoir.features()];
        double[] byNode = new double[size];
        double[] byDrive = new double[size];
        double[] byInput = new double[reservoir.inputs()];

        for (int k = outputs.length - 1; k >= 0; k--) {
            Arrays.fill(byFeature, 0);
            kernels.addCombination(readout.weights(), byOutput[k], 0, byFeature);
            double[] after = nodes[k + 1];
            double[] before = nodes[k];
            for (int i = 0; i < size; i++) {
                double total =
                        byNode[i] + byFeature[i] + (i < reservoir.squares() ? 2 * after[i] * byFeature[size + i] : 0);
                double tanh = before[i] + (after[i] - before[i]) / leak[i];
                byDrive[i] = total * leak[i] * (1 - tanh * tanh);
                transposed.start[i] = total * (1 - leak[i]);
            }
            byNode = transposed.apply(byDrive);
            kernels.dotRows(reservoir.input(), byDrive, byInput, 0);
            for (int c = 0; c < byInput.length; c++) {
                byWaveform[c][k] =
                        reservoir.inputGain()[c] * (byInput[c] + byFeature[reservoir.firstInputFeature() + c]);
            }
        }
    }
}
