package io.echogate.core.math;

import static io.echogate.core.math.Kernels.BATCH;
import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** Sparse products, a matrix of the batch in each lane. Up to three columns go at once, each number of them in a loop of its own. */
final class VectorSparse {
    private static final int ENTRY = 2 * BATCH;

    private VectorSparse() {}

    static void multiply(SparseBatch a, double scale, double[] x, int stride, int width, double[] base, double[] out) {
        for (int lane = 0; lane < BATCH; lane += LANES) {
            for (int row = 0; row < a.size(); row++) {
                for (int column = 0; column < width; ) {
                    int first = ENTRY * column + lane;
                    int at = ENTRY * (row * width + column) + lane;
                    int left = width - column;
                    if (left == 1) {
                        one(a, row, lane, scale, x, first, ENTRY * stride, base, out, at);
                        column += 1;
                    } else if (left == 2 || left == 4) {
                        two(a, row, lane, scale, x, first, ENTRY * stride, base, out, at);
                        column += 2;
                    } else {
                        three(a, row, lane, scale, x, first, ENTRY * stride, base, out, at);
                        column += 3;
                    }
                }
            }
        }
    }

    private static void three(
            SparseBatch a,
            int row,
            int lane,
            double scale,
            double[] x,
            int first,
            int rowLength,
            double[] base,
            double[] out,
            int at) {
        int[] columns = a.columns();
        double[] values = a.values();
        int end = a.starts()[row + 1];
        DoubleVector real0 = broadcast(SPECIES, 0);
        DoubleVector imag0 = real0;
        DoubleVector real1 = broadcast(SPECIES, 0);
        DoubleVector imag1 = real1;
        DoubleVector real2 = broadcast(SPECIES, 0);
        DoubleVector imag2 = real2;
        for (int e = a.starts()[row]; e < end; e++) {
            DoubleVector aReal = fromArray(SPECIES, values, ENTRY * e + lane);
            DoubleVector aImag = fromArray(SPECIES, values, ENTRY * e + BATCH + lane);
            DoubleVector minusImag = aImag.neg();
            int from = first + columns[e] * rowLength;
            DoubleVector xReal = fromArray(SPECIES, x, from);
            DoubleVector xImag = fromArray(SPECIES, x, from + BATCH);
            real0 = minusImag.fma(xImag, aReal.fma(xReal, real0));
            imag0 = aImag.fma(xReal, aReal.fma(xImag, imag0));
            xReal = fromArray(SPECIES, x, from + 2 * BATCH);
            xImag = fromArray(SPECIES, x, from + 3 * BATCH);
            real1 = minusImag.fma(xImag, aReal.fma(xReal, real1));
            imag1 = aImag.fma(xReal, aReal.fma(xImag, imag1));
            xReal = fromArray(SPECIES, x, from + 4 * BATCH);
            xImag = fromArray(SPECIES, x, from + 5 * BATCH);
            real2 = minusImag.fma(xImag, aReal.fma(xReal, real2));
            imag2 = aImag.fma(xReal, aReal.fma(xImag, imag2));
        }
        DoubleVector factor = broadcast(SPECIES, scale);
        real0.fma(factor, fromArray(SPECIES, base, at)).intoArray(out, at);
        imag0.fma(factor, fromArray(SPECIES, base, at + BATCH)).intoArray(out, at + BATCH);
        real1.fma(factor, fromArray(SPECIES, base, at + 2 * BATCH)).intoArray(out, at + 2 * BATCH);
        imag1.fma(factor, fromArray(SPECIES, base, at + 3 * BATCH)).intoArray(out, at + 3 * BATCH);
        real2.fma(factor, fromArray(SPECIES, base, at + 4 * BATCH)).intoArray(out, at + 4 * BATCH);
        imag2.fma(factor, fromArray(SPECIES, base, at + 5 * BATCH)).intoArray(out, at + 5 * BATCH);
    }

    private static void two(
            SparseBatch a,
            int row,
            int lane,
            double scale,
            double[] x,
            int first,
            int rowLength,
            double[] base,
            double[] out,
            int at) {
        int[] columns = a.columns();
        double[] values = a.values();
        int end = a.starts()[row + 1];
        DoubleVector real0 = broadcast(SPECIES, 0);
        DoubleVector imag0 = real0;
        DoubleVector real1 = broadcast(SPECIES, 0);
        DoubleVector imag1 = real1;
        for (int e = a.starts()[row]; e < end; e++) {
            DoubleVector aReal = fromArray(SPECIES, values, ENTRY * e + lane);
            DoubleVector aImag = fromArray(SPECIES, values, ENTRY * e + BATCH + lane);
            DoubleVector minusImag = aImag.neg();
            int from = first + columns[e] * rowLength;
            DoubleVector xReal = fromArray(SPECIES, x, from);
            DoubleVector xImag = fromArray(SPECIES, x, from + BATCH);
            real0 = minusImag.fma(xImag, aReal.fma(xReal, real0));
            imag0 = aImag.fma(xReal, aReal.fma(xImag, imag0));
            xReal = fromArray(SPECIES, x, from + 2 * BATCH);
            xImag = fromArray(SPECIES, x, from + 3 * BATCH);
            real1 = minusImag.fma(xImag, aReal.fma(xReal, real1));
            imag1 = aImag.fma(xReal, aReal.fma(xImag, imag1));
        }
        DoubleVector factor = broadcast(SPECIES, scale);
        real0.fma(factor, fromArray(SPECIES, base, at)).intoArray(out, at);
        imag0.fma(factor, fromArray(SPECIES, base, at + BATCH)).intoArray(out, at + BATCH);
        real1.fma(factor, fromArray(SPECIES, base, at + 2 * BATCH)).intoArray(out, at + 2 * BATCH);
        imag1.fma(factor, fromArray(SPECIES, base, at + 3 * BATCH)).intoArray(out, at + 3 * BATCH);
    }

    private static void one(
            SparseBatch a,
            int row,
            int lane,
            double scale,
            double[] x,
            int first,
            int rowLength,
            double[] base,
            double[] out,
            int at) {
        int[] columns = a.columns();
        double[] values = a.values();
        int end = a.starts()[row + 1];
        DoubleVector real0 = broadcast(SPECIES, 0);
        DoubleVector imag0 = real0;
        for (int e = a.starts()[row]; e < end; e++) {
            DoubleVector aReal = fromArray(SPECIES, values, ENTRY * e + lane);
            DoubleVector aImag = fromArray(SPECIES, values, ENTRY * e + BATCH + lane);
            DoubleVector minusImag = aImag.neg();
            int from = first + columns[e] * rowLength;
            DoubleVector xReal = fromArray(SPECIES, x, from);
            DoubleVector xImag = fromArray(SPECIES, x, from + BATCH);
            real0 = minusImag.fma(xImag, aReal.fma(xReal, real0));
            imag0 = aImag.fma(xReal, aReal.fma(xImag, imag0));
        }
        DoubleVector factor = broadcast(SPECIES, scale);
        real0.fma(factor, fromArray(SPECIES, base, at)).intoArray(out, at);
        imag0.fma(factor, fromArray(SPECIES, base, at + BATCH)).intoArray(out, at + BATCH);
    }
}
