package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;
import java.util.Arrays;

/** A running reservoir, starting from r = 0. It belongs to one thread at a time. */
public final class ReservoirState implements RunningReservoir {
    private final Reservoir reservoir;
    private final Kernels kernels;
    private final double[] features;
    final AffineMap drive;

    public ReservoirState(Reservoir reservoir) {
        this(reservoir, Kernels.active());
    }

    public ReservoirState(Reservoir reservoir, Kernels kernels) {
        this.reservoir = reservoir;
        this.kernels = kernels;
        features = new double[reservoir.features()];
        features[features.length - 1] = 1;
        drive = new AffineMap(reservoir.panels(), reservoir.size(), kernels);
        System.arraycopy(reservoir.bias(), 0, drive.start, 0, reservoir.size());
    }

    /** One step, r ← (1 − α)r + α·tanh(W r + W_in u + b), on the sample that starts at {@code samples[at]}. Allocates nothing. */
    @Override
    public void step(double[] samples, int at) {
        int firstInput = reservoir.firstInputFeature();
        double[] gain = reservoir.inputGain();
        for (int c = 0; c < gain.length; c++) {
            double input = gain[c] * samples[at + c];
            features[firstInput + c] = input;
            drive.setInput(c, input);
        }
        kernels.leakyTanh(drive.apply(features), reservoir.leak(), features);
        kernels.square(features, reservoir.size(), reservoir.squares());
    }

    @Override
    public double[] features() {
        return features;
    }

    @Override
    public double[] nodes() {
        return Arrays.copyOf(features, reservoir.size());
    }

    @Override
    public void setNodes(double[] nodes) {
        System.arraycopy(nodes, 0, features, 0, reservoir.size());
    }
}
