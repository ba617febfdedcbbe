package io.echogate.core.math;

import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** {@link Kernels#addGram} in register tiles, over columns that are first copied into contiguous strips. */
final class VectorGram {
    private static final int WIDTH = 2 * LANES;

    /** The strips that are swept together should stay in the second-level cache. */
    private static final int CACHED_VALUES = 24_000;

    private VectorGram() {}

    static void add(double[][] rows, int from, double scale, double[][] out) {
        double[][] strips = new double[(out.length - from) / WIDTH][rows.length * WIDTH];
        for (int k = 0; k < rows.length; k++) {
            for (int s = 0; s < strips.length; s++) {
                System.arraycopy(rows[k], from + s * WIDTH, strips[s], k * WIDTH, WIDTH);
            }
        }
        int group = Math.max(1, CACHED_VALUES / WIDTH / Math.max(1, rows.length));
        for (int first = 0; first < strips.length; first += group) {
            int end = Math.min(strips.length, first + group);
            for (int i = 0; i < end * WIDTH; i += 4) {
                for (int s = Math.max(first, i / WIDTH); s < end; s++) {
                    tile(strips[i / WIDTH], i % WIDTH, strips[s], scale, out, from + i, from + s * WIDTH);
                }
            }
        }
        double[] column = new double[out.length];
        for (int j = from + strips.length * WIDTH; j < out.length; j++) {
            for (double[] row : rows) {
                ScalarKernels.addScaled(row, scale * row[j], from, column);
            }
            for (int i = from; i < out.length; i++) {
                out[i][j] += column[i];
                column[i] = 0;
            }
        }
    }

    /** Four rows by two vectors. */
    private static void tile(double[] left, int lane, double[] right, double scale, double[][] out, int i, int j) {
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector a1 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;
        for (int k = 0; k < right.length; k += WIDTH) {
            DoubleVector low = fromArray(SPECIES, right, k);
            DoubleVector high = fromArray(SPECIES, right, k + LANES);
            DoubleVector a = broadcast(SPECIES, left[k + lane]);
            DoubleVector b = broadcast(SPECIES, left[k + lane + 1]);
            DoubleVector c = broadcast(SPECIES, left[k + lane + 2]);
            DoubleVector d = broadcast(SPECIES, left[k + lane + 3]);
            a0 = low.fma(a, a0);
            a1 = high.fma(a, a1);
            b0 = low.fma(b, b0);
            b1 = high.fma(b, b1);
            c0 = low.fma(c, c0);
            c1 = high.fma(c, c1);
            d0 = low.fma(d, d0);
            d1 = high.fma(d, d1);
        }
        DoubleVector factor = broadcast(SPECIES, scale);
        a0.fma(factor, fromArray(SPECIES, out[i], j)).intoArray(out[i], j);
        a1.fma(factor, fromArray(SPECIES, out[i], j + LANES)).intoArray(out[i], j + LANES);
        b0.fma(factor, fromArray(SPECIES, out[i + 1], j)).intoArray(out[i + 1], j);
        b1.fma(factor, fromArray(SPECIES, out[i + 1], j + LANES)).intoArray(out[i + 1], j + LANES);
        c0.fma(factor, fromArray(SPECIES, out[i + 2], j)).intoArray(out[i + 2], j);
        c1.fma(factor, fromArray(SPECIES, out[i + 2], j + LANES)).intoArray(out[i + 2], j + LANES);
        d0.fma(factor, fromArray(SPECIES, out[i + 3], j)).intoArray(out[i + 3], j);
        d1.fma(factor, fromArray(SPECIES, out[i + 3], j + LANES)).intoArray(out[i + 3], j + LANES);
    }
}
