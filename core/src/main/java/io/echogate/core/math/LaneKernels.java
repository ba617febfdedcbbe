package io.echogate.core.math;

/**
 * Inner loops with one step of a block in each vector lane, on the sheet of a {@link LaneAlgebra}. They keep the promises of
 * {@link Kernels}. A step's values never depend on its neighbours, and the loops may go on to {@link #padded} steps.
 */
public interface LaneKernels {
    /** In the form of {@link Kernels#active}. */
    static LaneKernels active() {
        return StreamKernelChoice.LANES;
    }

    static LaneKernels scalar() {
        return new ScalarLanes();
    }

    /** The steps, rounded up to whole vectors. */
    int padded(int steps);

    void run(LaneProgram program, double[] sheet, int steps);

    /**
     * Takes the lines (a, b) to (r, 0) with r real, by a Givens rotation of determinant 1, and applies that to some lines after
     * each. Only r is written back, over a. Where neither |a| nor |b| reaches {@code least}, the rotation is the identity and r is
     * 0. Writes the points (x, y) = a from {@code at} on, and (|a|, |b|) after the padded steps.
     */
    void givens(double[] sheet, int a, int b, int later, double least, double[] ys, double[] xs, int at, int steps);
}
