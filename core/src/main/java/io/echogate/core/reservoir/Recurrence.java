package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;
import io.echogate.core.math.Panels;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/** The recurrent matrix W of a reservoir, stored so that its product vectorises. Immutable once built. */
public sealed interface Recurrence {
    int size();

    /** The map r ↦ W·r, followed by more rows with factors of their own. A dense W takes r as its first factors. */
    Panels panels(double[][] more);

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
        public Panels panels(double[][] more) {
            return Panels.of(
                    new int[0],
                    new double[0][],
                    Stream.of(columns, more).flatMap(Arrays::stream).toList());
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
        public Panels panels(double[][] more) {
            return Panels.of(offsets, weights, List.of(more));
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
        AffineMap product = new AffineMap(panels(new double[0][]), size(), Kernels.scalar());
        double[] vector = new Random(0).doubles(size(), -1, 1).toArray();
        double logGrowth = 0;
        for (int n = 0; n < settling + measured; n++) {
            double[] next = product.apply(vector);
            double norm = Math.sqrt(Statistics.sumOfSquares(next));
            Arrays.setAll(vector, i -> next[i] / norm);
            logGrowth += n < settling ? 0 : StrictMath.log(norm);
        }
        return StrictMath.exp(logGrowth / measured);
    }

    /** W, a row an array. */
    default double[][] rows() {
        AffineMap transposed = new AffineMap(transposed().panels(new double[0][]), size(), Kernels.scalar());
        double[][] rows = new double[size()][size()];
        for (int i = 0; i < size(); i++) {
            double[] unit = new double[size()];
            unit[i] = 1;
            rows[i] = Arrays.copyOf(transposed.apply(unit), size());
        }
        return rows;
    }

    static double[][] mapped(double[][] values, DoubleUnaryOperator change) {
        return Arrays.stream(values)
                .map(row -> Arrays.stream(row).map(change).toArray())
                .toArray(double[][]::new);
    }
}
