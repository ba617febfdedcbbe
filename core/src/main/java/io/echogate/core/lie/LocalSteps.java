package io.echogate.core.lie;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Interleaved;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.LaneProgram;
import io.echogate.core.math.RowKernels;
import io.echogate.core.math.SplitMatrix;
import java.util.stream.IntStream;

/** Multiplies a matrix by D·Φ(δ)·D for a block of steps, with Φ the {@link LocalChart} and D fixed. For one thread. */
public final class LocalSteps {
    private final int size;
    private final double[] outer;
    private final boolean dense;

    /** The interleaved diagonal of D, which the kernels apply in passing; all ones if D has other entries too. */
    private final double[] diagonal;

    private final SplitMatrix moving;
    private final double[] deltas;
    private final double[] sin;
    private final double[] cos;
    private final double[] scratch;
    private final double[] unread;

    public LocalSteps(ComplexMatrix outer) {
        size = outer.size();
        this.outer = outer.toInterleaved();
        dense = IntStream.range(0, size * size)
                .anyMatch(e -> e / size != e % size && !outer.isZero(e / size, e % size));
        diagonal = new double[2 * size];
        for (int i = 0; i < size; i++) {
            diagonal[2 * i] = dense ? 1 : outer.real(i, i);
            diagonal[2 * i + 1] = dense ? 0 : outer.imag(i, i);
        }
        moving = SplitMatrix.zero(size);
        deltas = new double[(size * size - 1) * LaneProgram.STEPS];
        sin = new double[deltas.length];
        cos = new double[deltas.length];
        scratch = new double[2 * size * size];
        unread = new double[size * size + Kernels.BATCH];
    }

    /**
     * Moves an interleaved matrix by some rows of δ, from row {@code first} on. Writes it after each step into {@code real} and
     * {@code imag}, which need room for {@link Kernels#BATCH} values after the last. Allocates nothing.
     */
    public void advance(double[] rows, int first, int steps, double[] matrix, double[] real, double[] imag) {
        if (dense) {
            for (int step = 0; step < steps; step++) {
                advanceDensely(rows, first + step, matrix, real, imag, step * size * size);
            }
        } else {
            turn(rows, first, steps, matrix, real, imag);
        }
    }

    private void turn(double[] rows, int first, int steps, double[] matrix, double[] real, double[] imag) {
        int angles = size * size - 1;
        System.arraycopy(rows, first * angles, deltas, 0, steps * angles);
        Kernels.active().halfAngles(deltas, steps * angles, sin, cos);
        moving.load(matrix);
        RowKernels.active().turn(moving, diagonal, sin, cos, steps, real, imag);
        moving.store(matrix);
    }

    private void advanceDensely(double[] rows, int row, double[] matrix, double[] real, double[] imag, int at) {
        Interleaved.multiply(size, outer, matrix, scratch);
        turn(rows, row, 1, scratch, unread, unread);
        Interleaved.multiply(size, outer, scratch, matrix);
        for (int e = 0; e < size * size; e++) {
            real[at + e] = matrix[2 * e];
            imag[at + e] = matrix[2 * e + 1];
        }
    }
}
