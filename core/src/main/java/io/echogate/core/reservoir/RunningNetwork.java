package io.echogate.core.reservoir;

/** A reservoir in motion with its readout. It belongs to one thread at a time. */
public sealed interface RunningNetwork permits LayeredNetwork, FusedNetwork, BlockNetwork {
    /** The most rows of one run. */
    int BLOCK = 64;

    static RunningNetwork of(Reservoir reservoir, Readout readout, Hardware hardware, long noiseSeed) {
        return !hardware.impairs() && FusedNetwork.fits(reservoir, readout)
                ? new FusedNetwork(reservoir, readout)
                : new LayeredNetwork(RunningReservoir.of(reservoir, hardware, noiseSeed), reservoir.inputs(), readout);
    }

    /** The same to rounding, and faster where there are many outputs. */
    static RunningNetwork inBlocks(Reservoir reservoir, Readout readout, Hardware hardware, long noiseSeed) {
        return !hardware.impairs() && BlockNetwork.fits(reservoir)
                ? new BlockNetwork(reservoir, readout)
                : of(reservoir, readout, hardware, noiseSeed);
    }

    /** Steps through the first rows of the samples, at least one, and writes a row of outputs for each. Allocates nothing. */
    void run(double[] samples, int rows, double[] outputs);

    /** A copy of the state r. */
    double[] nodes();

    /** Sets r, and the number of steps so far, on which noise and drift depend. */
    void resume(double[] nodes, long steps);
}
