package io.echogate.core.device;

/** The propagator of a set of states that mix only with each other, and its derivative by each sample. */
interface Block {
    /** Writes its part of the whole propagator, which is interleaved. */
    void propagate(double[][] waveform, double[] whole, int dimension);

    /** For the last waveform, writes its entries of U†·dU/du from a row on. */
    void differentiate(double[][][] jacobian, int first);
}
