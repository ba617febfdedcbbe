package io.echogate.core.math;

import static io.echogate.core.math.LaneProgram.IMAG;
import static io.echogate.core.math.LaneProgram.LINE;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Writes matrix algebra down as {@link LaneProgram}s on one sheet, leaving out every product with a known zero. A line is named
 * by its place, and a matrix by the lines of its entries, row by row.
 */
public final class LaneAlgebra {
    /** The line that is always 0. */
    public static final int ZERO = 0;

    private final List<Integer> places = new ArrayList<>();
    private final List<Double> scales = new ArrayList<>();
    private final Map<List<Double>, Integer> constants = new HashMap<>();
    private final Set<Integer> sums = new HashSet<>();
    private final Deque<Integer> free = new ArrayDeque<>();
    private int lines = 1;

    /** A line, with a scale on each of its parts. */
    public record Factor(int line, double real, double imag) {
        public static Factor of(int line) {
            return new Factor(line, 1, 1);
        }

        public Factor conjugate() {
            return new Factor(line, real, -imag);
        }

        public Factor scaled(double scale) {
            return new Factor(line, scale * real, scale * imag);
        }
    }

    /** A line that no program writes. */
    public int input() {
        return LINE * lines++;
    }

    public int[] inputs(int count) {
        return IntStream.range(0, count).map(unused -> input()).toArray();
    }

    /** A line with the same value at every step. */
    public int constant(double real, double imag) {
        return real == 0 && imag == 0 ? ZERO : constants.computeIfAbsent(List.of(real, imag), value -> input());
    }

    /** A constant that takes no line of its own. */
    public Factor number(double real, double imag) {
        return new Factor(constant(1, 1), real, imag);
    }

    /** One entry of a constant matrix, counted row by row. */
    public Factor entry(ComplexMatrix matrix, int entry) {
        int size = matrix.size();
        return number(matrix.real(entry / size, entry % size), matrix.imag(entry / size, entry % size));
    }

    /** The line of base + Σ left(k)·right[k], which is base itself if every term is zero. */
    public int sum(int base, IntFunction<Factor> left, int... right) {
        int out = base;
        for (int k = 0; k < right.length; k++) {
            Factor factor = left.apply(k);
            if (right[k] == ZERO || factor.line() == ZERO || (factor.real() == 0 && factor.imag() == 0)) {
                continue;
            }
            int before = out;
            if (out == base) {
                out = free.isEmpty() ? input() : free.pop();
                sums.add(out);
            }
            places.addAll(List.of(out, before, factor.line(), right[k]));
            scales.addAll(List.of(factor.real(), factor.imag()));
        }
        return out;
    }

    /** Lets later sums overwrite those of these lines that are sums. */
    public void release(int... done) {
        Arrays.stream(done).filter(sums::remove).forEach(free::push);
    }

    /** The product of a square matrix, given by entry, and a matrix with as many rows. */
    public int[] product(int size, IntFunction<Factor> left, int[] right) {
        int width = right.length / size;
        return IntStream.range(0, right.length)
                .map(e -> sum(ZERO, k -> left.apply(e / width * size + k), column(right, width, e % width)))
                .toArray();
    }

    public static int[] column(int[] matrix, int width, int column) {
        return IntStream.range(0, matrix.length / width)
                .map(row -> matrix[row * width + column])
                .toArray();
    }

    /** The sums since the last program. */
    public LaneProgram program() {
        LaneProgram program = new LaneProgram(
                places.stream().mapToInt(Integer::intValue).toArray(),
                scales.stream().mapToDouble(Double::doubleValue).toArray());
        places.clear();
        scales.clear();
        return program;
    }

    /** Room for all lines so far, with the constants filled in. */
    public double[] sheet() {
        double[] sheet = new double[LINE * lines];
        constants.forEach((value, line) -> {
            Arrays.fill(sheet, line, line + IMAG, value.get(0));
            Arrays.fill(sheet, line + IMAG, line + LINE, value.get(1));
        });
        return sheet;
    }
}
