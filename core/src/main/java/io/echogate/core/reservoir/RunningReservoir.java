package io.echogate.core.reservoir;

/** A reservoir in motion, digital or analog. It belongs to one thread at a time. */
public sealed interface RunningReservoir permits ReservoirState, AnalogState {
    /** One step on the sample that starts at {@code samples[at]}. Allocates nothing. */
    void step(double[] samples, int at);

    /** The live features after the last step, as the readout sees them. */
    double[] features();

    /** A copy of the state r. */
    double[] nodes();

    void setNodes(double[] nodes);

    /** Sets the number of steps so far, on which noise and drift depend. */
    default void setClock(long steps) {}

    static RunningReservoir of(Reservoir reservoir, Hardware hardware, long noiseSeed) {
        return hardware.impairs() ? new AnalogState(reservoir, hardware, noiseSeed) : new ReservoirState(reservoir);
    }
}
