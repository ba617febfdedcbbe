package io.echogate.core.math;

/**
 * Complex multiply-adds on the lines of a sheet, as {@link LaneAlgebra} writes them. A line holds one complex value for each
 * step of a block: the real parts from its place on, and the imaginary parts {@link #IMAG} further.
 *
 * @param places four lines a term, for out = base + left·right
 * @param scales two a term, which multiply the real and the imaginary part of left
 */
public record LaneProgram(int[] places, double[] scales) {
    /** The most steps of a block. */
    public static final int STEPS = 32;

    /** An odd number of cache lines, so that the values of a single step do not crowd into a few of the cache's sets. */
    public static final int IMAG = STEPS + Kernels.BATCH;

    /** The length of a line. */
    public static final int LINE = 2 * IMAG;
}
