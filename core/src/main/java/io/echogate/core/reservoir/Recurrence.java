package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;

/** The recurrent matrix W of a reservoir, stored so that its product vectorises. Immutable once built. */
public sealed interface Recurrence {
    int size();

    /** Adds W·r to {@code out}. The ring is scratch space of twice the size. */
    void addProduct(Kernels kernels, double[] state, double[] ring, double[] out);

    Recurrence transposed();

    /** With each stored weight replaced, in a fixed order. */
    Recurrence map(DoubleUnaryOperator change);

    /** Every entry, stored by columns. */
    record Dense(double[][] columns) implements Recurrence {
        @Override
        public int size() {
            return columns.length;
        }

        @Override
        public void addProduct(Kernels kernels, double[] state, double[] ring, double[] out) {
            kernels.addCombination(columns, state, 0, out);
        }

        @Override
        public Recurrence transposed() {
            double[][] rows = new double[size()][size()];
            for (int i = 0; i < size(); i++) {
                for (int j = 0; j < size(); j++) {
                    rows[i][j] = columns[j][i];
                }
            }
            return new Dense(rows);
        }

        @Override
        public Recurrence map(DoubleUnaryOperator change) {
            return new Dense(mapped(columns, change));
        }
    }

    /** A sparse matrix whose entries lie on a few cyclic diagonals: W[i][(i + offsets[j]) mod R] = weights[j][i]. */
    record Diagonals(int[] offsets, double[][] weights) implements Recurrence {
        @Override
        public int size() {
            return weights[0].length;
        }

        @Override
        public void addProduct(Kernels kernels, double[] state, double[] ring, double[] out) {
            System.arraycopy(state, 0, ring, 0, out.length);
            System.arraycopy(state, 0, ring, out.length, out.length);
            kernels.addDiagonals(weights, offsets, ring, out);
        }

        @Override
        public Recurrence transposed() {
            double[][] moved = new double[offsets.length][size()];
            for (int j = 0; j < offsets.length; j++) {
                for (int i = 0; i < size(); i++) {
                    moved[j][(i + offsets[j]) % size()] = weights[j][i];
                }
            }
            return new Diagonals(
                    Arrays.stream(offsets)
                            .map(offset -> (size() - offset) % size())
                            .toArray(),
                    moved);
        }

        @Override
        public Recurrence map(DoubleUnaryOperator change) {
            return new Diagonals(offsets, mapped(weights, change));
        }
    }

    /** Uniform random weights with this many entries in each row, scaled to a spectral radius. */
    static Recurrence random(int size, int entriesInRow, double spectralRadius, Random random) {
        Recurrence pattern = entriesInRow >= size
                ? new Dense(new double[size][size])
                : new Diagonals(
                        random.ints(0, size).distinct().limit(entriesInRow).toArray(), new double[entriesInRow][size]);
        Recurrence unscaled = pattern.map(zero -> 2 * random.nextDouble() - 1);
        double scale = spectralRadius / unscaled.spectralRadius();
        return unscaled.map(weight -> weight * scale);
    }

    /** The growth rate of Wⁿv, which tends to the spectral radius even when the leading eigenvalues are complex. */
    private double spectralRadius() {
        int settling = 300;
        int measured = 700;
        double[] ring = new double[2 * size()];
        double[] vector = new Random(0).doubles(size(), -1, 1).toArray();
        double logGrowth = 0;
        for (int n = 0; n < settling + measured; n++) {
            double[] next = new double[size()];
            addProduct(Kernels.scalar(), vector, ring, next);
            double norm = Math.sqrt(Statistics.sumOfSquares(next));
            Arrays.setAll(vector, i -> next[i] / norm);
            logGrowth += n < settling ? 0 : StrictMath.log(norm);
        }
        return StrictMath.exp(logGrowth / measured);
    }

    /** W, a row an array. */
    default double[][] rows() {
        Recurrence transposed = transposed();
        double[][] rows = new double[size()][size()];
        for (int i = 0; i < size(); i++) {
            double[] unit = new double[size()];
            unit[i] = 1;
            transposed.addProduct(Kernels.scalar(), unit, new double[2 * size()], rows[i]);
        }
        return rows;
    }

    static double[][] mapped(double[][] values, DoubleUnaryOperator change) {
        return Arrays.stream(values)
                .map(row -> Arrays.stream(row).map(change).toArray())
                .toArray(double[][]::new);
    }
}
