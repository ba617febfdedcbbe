package io.echogate.core.track;

import static io.echogate.core.math.LaneAlgebra.ZERO;
import static io.echogate.core.math.LaneProgram.IMAG;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.LaneAlgebra;
import io.echogate.core.math.LaneAlgebra.Factor;
import io.echogate.core.math.LaneKernels;
import io.echogate.core.math.LaneProgram;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The exact motion exp(−iA) of a block of held samples on a small device, where A is H·dt without its trace. By Cayley and
 * Hamilton its Taylor series folds into a polynomial of degree N − 1, so a further term costs a few numbers and no product of
 * matrices. A step that turns too far for the series is halved, and then squared. For one thread.
 */
final class ExactLanes {
    private static final double LONGEST_REACH = 1.5;
    private static final double TOLERANCE = 1e-16;

    private final int size;
    private final LaneAlgebra algebra = new LaneAlgebra();

    /** The lines of the factors of the drift and then of each channel, and bounds on those operators' norms. */
    private final int[] factors;

    private final double[] norms;

    /** The series holds up to this norm of A. */
    private final double reach;

    private final int[] entries;
    private final LaneProgram series;
    private final int[] squared;
    private final LaneProgram squaring;
    private final double[] sheet;
    private final double[] turns = new double[LaneProgram.STEPS];
    private final int[] halvings = new int[LaneProgram.STEPS];

    ExactLanes(Device device) {
        size = device.dimension();
        List<ComplexMatrix> operators = Stream.concat(
                        Stream.of(device.drift()), device.controls().stream().map(Device.Control::operator))
                .map(operator -> operator.traceless().times(device.dt()))
                .toList();
        norms = operators.stream().mapToDouble(ExactLanes::largestRowSum).toArray();
        double[] limits = device.channelLimits();
        double inRange = norms[0]
                + IntStream.range(0, limits.length)
                        .mapToDouble(c -> limits[c] * norms[c + 1])
                        .sum();
        reach = Math.min(LONGEST_REACH, Math.max(0.01, inRange));
        factors = algebra.inputs(norms.length);
        entries = exponential(IntStream.range(0, size * size)
                .map(e -> algebra.sum(ZERO, c -> algebra.entry(operators.get(c), e), factors))
                .toArray());
        series = algebra.program();
        squared = algebra.product(size, e -> Factor.of(entries[e]), entries);
        squaring = algebra.program();
        sheet = algebra.sheet();
    }

    private static double largestRowSum(ComplexMatrix m) {
        return IntStream.range(0, m.size())
                .mapToDouble(row -> IntStream.range(0, m.size())
                        .mapToDouble(column -> StrictMath.hypot(m.real(row, column), m.imag(row, column)))
                        .sum())
                .max()
                .orElseThrow();
    }

    private int[] exponential(int[] a) {
        // Powers are Hermitian, so only their upper triangles are formed; of the last, only the diagonal.
        int[][] powers = new int[size + 1][];
        powers[1] = a;
        int[] traces = new int[size + 1];
        for (int n = 2; n <= size; n++) {
            int[] before = powers[n - 1];
            int[] power = new int[a.length];
            for (int row = 0; row < size; row++) {
                int start = row * size;
                IntFunction<Factor> left = k -> hermitian(before, start + k);
                if (n == size) {
                    traces[n] = algebra.sum(traces[n], left, LaneAlgebra.column(a, size, row));
                    continue;
                }
                for (int column = row; column < size; column++) {
                    power[start + column] = algebra.sum(ZERO, left, LaneAlgebra.column(a, size, column));
                }
            }
            powers[n] = power;
            if (n < size) {
                int[] diagonal =
                        IntStream.range(0, size).map(i -> power[i * (size + 1)]).toArray();
                traces[n] = algebra.sum(ZERO, i -> algebra.number(1, 0), diagonal);
            }
        }
        int[] folded = foldedSeries(characteristic(traces));
        return IntStream.range(0, a.length)
                .map(e -> algebra.sum(
                        e / size == e % size ? folded[0] : ZERO,
                        k -> hermitian(powers[k + 1], e),
                        Arrays.copyOfRange(folded, 1, size)))
                .toArray();
    }

    private Factor hermitian(int[] upper, int entry) {
        int row = entry / size;
        int column = entry % size;
        return row <= column
                ? Factor.of(upper[entry])
                : Factor.of(upper[column * size + row]).conjugate();
    }

    /** The c with Aᴺ = Σ cₘ·Aᴺ⁻ᵐ, by Newton's identities from the traces of the powers. */
    private int[] characteristic(int[] traces) {
        int[] c = new int[size + 1];
        for (int m = 2; m <= size; m++) {
            int order = m;
            c[m] = algebra.sum(
                    ZERO,
                    i -> i == 0 ? algebra.number(1.0 / order, 0) : new Factor(c[i], -1.0 / order, 0),
                    IntStream.range(0, m).map(i -> traces[order - i]).toArray());
        }
        return c;
    }

    /** The coefficients of A⁰ … Aᴺ⁻¹, by Horner's rule. */
    private int[] foldedSeries(int[] characteristic) {
        int[] folded = new int[size];
        for (int n = ComplexMatrix.taylorTerms(reach, TOLERANCE); n >= 0; n--) {
            double factorial = IntStream.rangeClosed(1, n).asDoubleStream().reduce(1, (x, y) -> x * y);
            double value = (n % 4 == 0 || n % 4 == 3 ? 1 : -1) / factorial;
            int term = n % 2 == 0 ? algebra.constant(value, 0) : algebra.constant(0, value);
            int[] before = folded;
            int[] after = IntStream.range(0, size)
                    .map(k -> algebra.sum(
                            k == 0 ? term : before[k - 1],
                            only -> Factor.of(characteristic[size - k]),
                            before[size - 1]))
                    .toArray();
            algebra.release(Arrays.stream(before)
                    .filter(line -> Arrays.stream(after).noneMatch(kept -> kept == line))
                    .toArray());
            folded = after;
        }
        return folded;
    }

    /** The lines of the motion's entries. */
    int[] entries() {
        return entries;
    }

    /** A bound on the angle by which a step of the last block turned any state. */
    double turn(int step) {
        return turns[step];
    }

    /** Gives the sheet for some samples, which start a pitch apart. The next call overwrites it. Allocates nothing. */
    double[] form(double[] samples, int pitch, int steps) {
        Arrays.fill(turns, 0, steps, norms[0]);
        Arrays.fill(sheet, factors[0], factors[0] + steps, 1);
        for (int c = 1; c < factors.length; c++) {
            int line = factors[c];
            double norm = norms[c];
            for (int step = 0; step < steps; step++) {
                double value = samples[step * pitch + c - 1];
                sheet[line + step] = value;
                turns[step] += norm * Math.abs(value);
            }
        }
        int most = 0;
        for (int step = 0; step < steps; step++) {
            halvings[step] = turns[step] > reach ? halve(step) : 0;
            most = Math.max(most, halvings[step]);
        }
        LaneKernels.active().run(series, sheet, steps);
        for (int done = 0; done < most; done++) {
            square(done, steps);
        }
        return sheet;
    }

    private int halve(int step) {
        int times = 1 + Math.getExponent(turns[step] / reach);
        for (int line : factors) {
            sheet[line + step] = Math.scalb(sheet[line + step], -times);
        }
        return times;
    }

    private void square(int done, int steps) {
        LaneKernels.active().run(squaring, sheet, steps);
        for (int e = 0; e < entries.length; e++) {
            for (int step = 0; step < steps && entries[e] != ZERO; step++) {
                if (halvings[step] > done) {
                    sheet[entries[e] + step] = sheet[squared[e] + step];
                    sheet[entries[e] + IMAG + step] = sheet[squared[e] + IMAG + step];
                }
            }
        }
    }
}
