package io.echogate.core.track;

import io.echogate.core.math.LaneProgram;

/** A line that can also take a block of steps at a time, which agrees with its single steps to rounding. */
public interface BlockLine extends LineStage {
    /** The most rows of a block. */
    int ROWS = LaneProgram.STEPS;

    /** The length of a row of what the chip feels, which is at least the chip's channels. */
    int pitch();

    /** Writes what the chip feels for the first rows of the samples. Allocates nothing. */
    void passBlock(double[] samples, int rows, double[] felt);

    /** Hears Û after each step of that block, from row {@code first} on, and writes the {@link #doubt} of each. Allocates nothing. */
    void doubtBlock(Trajectory steps, int first, int rows, double[] doubts);
}
