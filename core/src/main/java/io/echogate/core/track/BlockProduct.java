package io.echogate.core.track;

import io.echogate.core.lie.EulerPath;
import io.echogate.core.lie.LocalSteps;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.LaneProgram;
import io.echogate.core.math.RowKernels;

/** Multiplies Û by a block of steps of determinant 1, one after another, and follows its coordinates. For one thread. */
final class BlockProduct {
    private final int size;
    private final double[] current;
    private final double[] xi;
    private final EulerPath path;

    // Û at each step, with the room that the kernels need.
    private final double[] real;
    private final double[] imag;

    /** Moves this interleaved Û and this ξ̂, in place. */
    BlockProduct(int size, double[] current, double[] xi) {
        this.size = size;
        this.current = current;
        this.xi = xi;
        path = new EulerPath(size);
        real = new double[(LaneProgram.STEPS + 1) * size * size + Kernels.BATCH];
        imag = new double[real.length];
    }

    /** By steps whose entries are lines of a sheet. Writes each step's ξ̂ and Û from row {@code first} on. Allocates nothing. */
    void advance(double[] sheet, int[] entries, int steps, Trajectory out, int first) {
        int count = entries.length;
        for (int e = 0; e < count; e++) {
            real[e] = current[2 * e];
            imag[e] = current[2 * e + 1];
        }
        RowKernels.active().chain(size, sheet, entries, steps, real, imag);
        for (int e = 0; e < count; e++) {
            current[2 * e] = real[steps * count + e];
            current[2 * e + 1] = imag[steps * count + e];
        }
        write(1, steps, out, first);
    }

    /** The same by rows of δ, from row {@code from} on. */
    void advance(LocalSteps chart, double[] deltas, int from, int steps, Trajectory out, int first) {
        chart.advance(deltas, from, steps, current, real, imag);
        write(0, steps, out, first);
    }

    private void write(int from, int steps, Trajectory out, int first) {
        System.arraycopy(real, from * out.entries(), out.real(), first * out.entries(), steps * out.entries());
        System.arraycopy(imag, from * out.entries(), out.imag(), first * out.entries(), steps * out.entries());
        path.follow(real, imag, from, steps, xi, out.xi(), first);
    }
}
