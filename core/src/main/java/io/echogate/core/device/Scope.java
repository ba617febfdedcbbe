package io.echogate.core.device;

import io.echogate.core.math.Statistics;
import java.util.stream.IntStream;

/**
 * The part of a device's motion that is wanted.
 *
 * @param channels those that may be other than zero
 * @param inputs the states whose images are wanted
 */
public record Scope(int steps, int[] channels, int[] inputs, double startTime, Detail detail) {
    /** How much of it is wanted. Less can be several times faster. */
    public enum Detail {
        /** The propagator, and its derivative by each sample. */
        EXACT,
        /** The propagator, and a derivative that holds for changes within the modes of the device's pulses. */
        SMOOTH,
        /** The propagator to a few digits, and no derivative. */
        SKETCH
    }

    public Scope(int steps, int[] channels, int[] inputs, double startTime) {
        this(steps, channels, inputs, startTime, Detail.EXACT);
    }

    /** The channels that are not zero throughout, of a waveform or its coefficients with a row a channel. */
    public static int[] used(double[][] waveform) {
        return IntStream.range(0, waveform.length)
                .filter(c -> Statistics.sumOfSquares(waveform[c]) > 0)
                .toArray();
    }
}
