package io.echogate.core.math;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A batch of complex matrices with one pattern of entries, in compressed rows.
 *
 * @param starts where each row's entries begin, and then where the last row's end
 * @param values laid out as {@link Kernels#BATCH} says
 */
public record SparseBatch(int[] starts, int[] columns, double[] values) {
    /** All zero, with the entries that the predicate accepts, each given as row·size + column. */
    public static SparseBatch of(int size, IntPredicate present) {
        return of(size, size, present);
    }

    /** The same with this many rows, each of {@code size} columns. */
    public static SparseBatch of(int rows, int size, IntPredicate present) {
        int[] entries = IntStream.range(0, rows * size).filter(present).toArray();
        int[] starts = new int[rows + 1];
        Arrays.stream(entries).forEach(entry -> starts[entry / size + 1]++);
        for (int row = 0; row < rows; row++) {
            starts[row + 1] += starts[row];
        }
        return new SparseBatch(
                starts,
                Arrays.stream(entries).map(entry -> entry % size).toArray(),
                new double[2 * Kernels.BATCH * entries.length]);
    }

    /** All zero, with every entry. Its values are then those of a plain batch. */
    public static SparseBatch dense(int size) {
        int[] starts = new int[size + 1];
        int[] columns = new int[size * size];
        Arrays.setAll(starts, row -> row * size);
        Arrays.setAll(columns, entry -> entry % size);
        return new SparseBatch(starts, columns, new double[2 * Kernels.BATCH * columns.length]);
    }

    /** Another with the same pattern, all zero. */
    public SparseBatch blank() {
        return new SparseBatch(starts, columns, new double[values.length]);
    }

    /** The number of rows. */
    public int size() {
        return starts.length - 1;
    }

    /** Where the real parts of an entry of the pattern begin in the values. */
    public int place(int row, int column) {
        return 2 * Kernels.BATCH * Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
    }
}
