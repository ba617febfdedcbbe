package io.echogate.core.math;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. It avoids {@code reduceLanes} and {@code VectorOperators.TANH}, whose bits change once
 * the JIT compiles them. Loops keep several sums in flight to hide the latency of the multiply-add. No vector passes through a
 * method of ours: in a long loop the JIT stops inlining those, and the vector then becomes an object on the heap.
 */
final class VectorKernels implements Kernels {
    private static final VectorSpecies<Double> SPECIES =
            DoubleVector.SPECIES_PREFERRED.length() > BATCH ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final VectorShuffle<Double> SWAP_1 = swap(1);
    private static final VectorShuffle<Double> SWAP_2 = swap(2);
    private static final VectorShuffle<Double> SWAP_4 = swap(4);

    VectorKernels() {
        // Narrow x86 vectors mean no fused multiply-add in hardware, and its emulation is very slow.
        if (LANES < 4 && !"aarch64".equals(System.getProperty("os.arch"))) {
            throw new UnsupportedOperationException("the processor has no wide vector unit");
        }
    }

    private static VectorShuffle<Double> swap(int distance) {
        return VectorShuffle.fromOp(SPECIES, lane -> (lane ^ distance) % LANES);
    }

    @Override
    public String description() {
        return "vector (" + SPECIES.vectorBitSize() + "-bit)";
    }

    @Override
    public void addCombination(double[][] rows, double[] weights, int first, double[] out) {
        int i = 0;
        for (; i + 8 * LANES <= out.length; i += 8 * LANES) {
            combineEight(rows, weights, first, out, i);
        }
        for (; i + 2 * LANES <= out.length; i += 2 * LANES) {
            combineTwo(rows, weights, first, out, i);
        }
        for (; i < out.length; i++) {
            double sum = out[i];
            for (int j = 0; j < rows.length; j++) {
                sum += weights[first + j] * rows[j][i];
            }
            out[i] = sum;
        }
    }

    private static void combineEight(double[][] rows, double[] weights, int first, double[] out, int i) {
        DoubleVector s0 = fromArray(SPECIES, out, i);
        DoubleVector s1 = fromArray(SPECIES, out, i + LANES);
        DoubleVector s2 = fromArray(SPECIES, out, i + 2 * LANES);
        DoubleVector s3 = fromArray(SPECIES, out, i + 3 * LANES);
        DoubleVector s4 = fromArray(SPECIES, out, i + 4 * LANES);
        DoubleVector s5 = fromArray(SPECIES, out, i + 5 * LANES);
        DoubleVector s6 = fromArray(SPECIES, out, i + 6 * LANES);
        DoubleVector s7 = fromArray(SPECIES, out, i + 7 * LANES);
        for (int j = 0; j < rows.length; j++) {
            double[] row = rows[j];
            DoubleVector weight = broadcast(SPECIES, weights[first + j]);
            s0 = fromArray(SPECIES, row, i).fma(weight, s0);
            s1 = fromArray(SPECIES, row, i + LANES).fma(weight, s1);
            s2 = fromArray(SPECIES, row, i + 2 * LANES).fma(weight, s2);
            s3 = fromArray(SPECIES, row, i + 3 * LANES).fma(weight, s3);
            s4 = fromArray(SPECIES, row, i + 4 * LANES).fma(weight, s4);
            s5 = fromArray(SPECIES, row, i + 5 * LANES).fma(weight, s5);
            s6 = fromArray(SPECIES, row, i + 6 * LANES).fma(weight, s6);
            s7 = fromArray(SPECIES, row, i + 7 * LANES).fma(weight, s7);
        }
        s0.intoArray(out, i);
        s1.intoArray(out, i + LANES);
        s2.intoArray(out, i + 2 * LANES);
        s3.intoArray(out, i + 3 * LANES);
        s4.intoArray(out, i + 4 * LANES);
        s5.intoArray(out, i + 5 * LANES);
        s6.intoArray(out, i + 6 * LANES);
        s7.intoArray(out, i + 7 * LANES);
    }

    private static void combineTwo(double[][] rows, double[] weights, int first, double[] out, int i) {
        DoubleVector s0 = fromArray(SPECIES, out, i);
        DoubleVector s1 = fromArray(SPECIES, out, i + LANES);
        for (int j = 0; j < rows.length; j++) {
            DoubleVector weight = broadcast(SPECIES, weights[first + j]);
            s0 = fromArray(SPECIES, rows[j], i).fma(weight, s0);
            s1 = fromArray(SPECIES, rows[j], i + LANES).fma(weight, s1);
        }
        s0.intoArray(out, i);
        s1.intoArray(out, i + LANES);
    }

    @Override
    public void dotRows(double[][] rows, double[] vector, double[] out, int first) {
        for (int j = 0; j < rows.length; j++) {
            double[] row = rows[j];
            DoubleVector sums = broadcast(SPECIES, 0);
            int i = 0;
            for (int end = SPECIES.loopBound(row.length); i < end; i += LANES) {
                sums = fromArray(SPECIES, row, i).fma(fromArray(SPECIES, vector, i), sums);
            }
            if (LANES > 4) {
                sums = sums.add(sums.rearrange(SWAP_4));
            }
            if (LANES > 2) {
                sums = sums.add(sums.rearrange(SWAP_2));
            }
            double rest = 0;
            for (; i < row.length; i++) {
                rest += row[i] * vector[i];
            }
            out[first + j] = sums.add(sums.rearrange(SWAP_1)).lane(0) + rest;
        }
    }

    @Override
    public void addDiagonals(double[][] diagonals, int[] offsets, double[] ring, double[] out) {
        int end = SPECIES.loopBound(out.length);
        for (int j = 0; j < diagonals.length; j++) {
            double[] diagonal = diagonals[j];
            int offset = offsets[j];
            int i = 0;
            for (; i < end; i += LANES) {
                fromArray(SPECIES, diagonal, i)
                        .fma(fromArray(SPECIES, ring, i + offset), fromArray(SPECIES, out, i))
                        .intoArray(out, i);
            }
            for (; i < out.length; i++) {
                out[i] += diagonal[i] * ring[i + offset];
            }
        }
    }

    @Override
    public void leakyTanh(double[] drive, double[] leak, double[] state) {
        int i = 0;
        for (int end = SPECIES.loopBound(drive.length); i < end; i += LANES) {
            DoubleVector x = fromArray(SPECIES, drive, i);
            // A blend is cheaper than min and max, which must also order NaN and the two zeros.
            DoubleVector y = x.blend(ScalarKernels.SATURATED, x.compare(VectorOperators.GT, ScalarKernels.SATURATED))
                    .blend(-ScalarKernels.SATURATED, x.lt(-ScalarKernels.SATURATED))
                    .mul(0.125);
            DoubleVector s = y.mul(y);
            DoubleVector n0 = s.add(378)
                    .fma(s, broadcast(SPECIES, 17_325))
                    .fma(s, broadcast(SPECIES, 135_135))
                    .mul(y);
            DoubleVector d0 = s.fma(broadcast(SPECIES, 28), broadcast(SPECIES, 3150))
                    .fma(s, broadcast(SPECIES, 62_370))
                    .fma(s, broadcast(SPECIES, 135_135));
            DoubleVector n1 = n0.add(n0).mul(d0);
            DoubleVector d1 = n0.fma(n0, d0.mul(d0));
            DoubleVector n2 = n1.add(n1).mul(d1);
            DoubleVector d2 = n1.fma(n1, d1.mul(d1));
            DoubleVector tanh = n2.add(n2).mul(d2).div(n2.fma(n2, d2.mul(d2)));
            DoubleVector old = fromArray(SPECIES, state, i);
            tanh.sub(old).fma(fromArray(SPECIES, leak, i), old).intoArray(state, i);
        }
        for (; i < drive.length; i++) {
            state[i] += leak[i] * (ScalarKernels.tanh(drive[i]) - state[i]);
        }
    }

    @Override
    public void square(double[] values, int to, int count) {
        int i = 0;
        for (int end = SPECIES.loopBound(count); i < end; i += LANES) {
            DoubleVector value = fromArray(SPECIES, values, i);
            value.mul(value).intoArray(values, to + i);
        }
        for (; i < count; i++) {
            values[to + i] = values[i] * values[i];
        }
    }

    @Override
    public void addGram(double[][] rows, int count, double[][] out) {
        int size = out.length;
        int tiled = size - size % (2 * LANES);
        for (int j = 0; j < tiled; j += 2 * LANES) {
            for (int i = 0; i < j + 2 * LANES; i += 4) {
                gramTile(rows, count, out, i, j);
            }
        }
        for (int i = 0; i < size; i++) {
            for (int j = Math.max(i, tiled); j < size; j++) {
                double sum = 0;
                for (int k = 0; k < count; k++) {
                    sum += rows[k][i] * rows[k][j];
                }
                out[i][j] += sum;
            }
        }
    }

    /** Four rows by two vectors of the Gram matrix, held in registers. */
    private static void gramTile(double[][] rows, int count, double[][] out, int i, int j) {
        DoubleVector a0 = broadcast(SPECIES, 0);
        DoubleVector a1 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;
        for (int k = 0; k < count; k++) {
            double[] row = rows[k];
            DoubleVector low = fromArray(SPECIES, row, j);
            DoubleVector high = fromArray(SPECIES, row, j + LANES);
            DoubleVector a = broadcast(SPECIES, row[i]);
            DoubleVector b = broadcast(SPECIES, row[i + 1]);
            DoubleVector c = broadcast(SPECIES, row[i + 2]);
            DoubleVector d = broadcast(SPECIES, row[i + 3]);
            a0 = low.fma(a, a0);
            a1 = high.fma(a, a1);
            b0 = low.fma(b, b0);
            b1 = high.fma(b, b1);
            c0 = low.fma(c, c0);
            c1 = high.fma(c, c1);
            d0 = low.fma(d, d0);
            d1 = high.fma(d, d1);
        }
        a0.add(fromArray(SPECIES, out[i], j)).intoArray(out[i], j);
        a1.add(fromArray(SPECIES, out[i], j + LANES)).intoArray(out[i], j + LANES);
        b0.add(fromArray(SPECIES, out[i + 1], j)).intoArray(out[i + 1], j);
        b1.add(fromArray(SPECIES, out[i + 1], j + LANES)).intoArray(out[i + 1], j + LANES);
        c0.add(fromArray(SPECIES, out[i + 2], j)).intoArray(out[i + 2], j);
        c1.add(fromArray(SPECIES, out[i + 2], j + LANES)).intoArray(out[i + 2], j + LANES);
        d0.add(fromArray(SPECIES, out[i + 3], j)).intoArray(out[i + 3], j);
        d1.add(fromArray(SPECIES, out[i + 3], j + LANES)).intoArray(out[i + 3], j + LANES);
    }

    @Override
    public void multiplyBatch(int size, double scale, double[] a, double[] b, double[] base, double[] out) {
        int stride = 2 * BATCH * size;
        for (int lane = 0; lane < BATCH; lane += LANES) {
            for (int row = 0; row < size; row++) {
                for (int column = 0; column < size; column++) {
                    int start = row * stride + lane;
                    batchEntry(
                            size, scale, a, start, b, 2 * BATCH * column + lane, base, out, start + 2 * BATCH * column);
                }
            }
        }
    }

    private static void batchEntry(
            int size, double scale, double[] a, int left, double[] b, int right, double[] base, double[] out, int at) {
        DoubleVector realReal = broadcast(SPECIES, 0);
        DoubleVector imagImag = realReal;
        DoubleVector realImag = realReal;
        DoubleVector imagReal = realReal;
        for (int k = 0; k < size; k++, left += 2 * BATCH, right += 2 * BATCH * size) {
            DoubleVector aReal = fromArray(SPECIES, a, left);
            DoubleVector aImag = fromArray(SPECIES, a, left + BATCH);
            DoubleVector bReal = fromArray(SPECIES, b, right);
            DoubleVector bImag = fromArray(SPECIES, b, right + BATCH);
            realReal = aReal.fma(bReal, realReal);
            imagImag = aImag.fma(bImag, imagImag);
            realImag = aReal.fma(bImag, realImag);
            imagReal = aImag.fma(bReal, imagReal);
        }
        realReal.sub(imagImag)
                .fma(broadcast(SPECIES, scale), fromArray(SPECIES, base, at))
                .intoArray(out, at);
        realImag.add(imagReal)
                .fma(broadcast(SPECIES, scale), fromArray(SPECIES, base, at + BATCH))
                .intoArray(out, at + BATCH);
    }
}
