package io.echogate.core.math;

import static io.echogate.core.math.LaneProgram.IMAG;
import static io.echogate.core.math.LaneProgram.LINE;
import static io.echogate.core.math.LaneProgram.STEPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.math.LaneAlgebra.Factor;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each form of the lane and row kernels against the other. */
class StreamKernelsTest {
    private static double[] values(Random random, int count) {
        return random.doubles(count, -1, 1).toArray();
    }

    private static double[][] rows(Random random, int rows, int count) {
        return Stream.generate(() -> values(random, count)).limit(rows).toArray(double[][]::new);
    }

    private static double[] joined(double[]... parts) {
        return Stream.of(parts).flatMapToDouble(Arrays::stream).toArray();
    }

    private static double[] lines(double[] sheet, int[] lines, int steps) {
        return Arrays.stream(lines)
                .flatMap(line -> IntStream.of(line, line + IMAG))
                .flatMap(part -> IntStream.range(part, part + steps))
                .mapToDouble(at -> sheet[at])
                .toArray();
    }

    private static <K> void assertAgree(K active, K scalar, BiFunction<K, Random, double[]> work) {
        assertThat(work.apply(active, new Random(1)))
                .isNotEmpty()
                .containsExactly(work.apply(scalar, new Random(1)), within(1e-12));
    }

    private static void assertRowsAgree(BiFunction<RowKernels, Random, double[]> work) {
        assertAgree(RowKernels.active(), RowKernels.scalar(), work);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "3, 256", "8, 19", "15, 7", "2, 16"})
    void enclosingFindsEachColumnsPeaks(int width, int rows) {
        double[] values = values(new Random(1), 5 + width * (rows + 1));
        for (RowKernels kernels : new RowKernels[] {RowKernels.active(), RowKernels.scalar()}) {
            double[] least = new double[width];
            double[] most = new double[width];
            kernels.enclose(values, 5, rows, least, most, new double[2 * Kernels.BATCH]);
            for (int column = 0; column < width; column++) {
                int first = 5 + column;
                double[] seen = joined(
                        new double[] {0},
                        IntStream.range(0, rows)
                                .mapToDouble(row -> values[first + row * width])
                                .toArray());
                assertThat(least[column]).isEqualTo(Statistics.min(seen));
                assertThat(most[column]).isEqualTo(Statistics.max(seen));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"2, 1", "3, 2", "4, 17", "5, 32"})
    void aProgramMultipliesMatrices(int size, int steps) {
        LaneAlgebra algebra = new LaneAlgebra();
        int[] a = algebra.inputs(size * size);
        int[] b = algebra.inputs(size * size);
        int[] product = algebra.product(
                size, e -> Factor.of(a[e % size * size + e / size]).conjugate(), b);
        LaneProgram program = algebra.program();
        for (LaneKernels kernels : new LaneKernels[] {LaneKernels.active(), LaneKernels.scalar()}) {
            double[] sheet = algebra.sheet();
            System.arraycopy(values(new Random(1), 2 * a.length * LINE), 0, sheet, a[0], 2 * a.length * LINE);
            kernels.run(program, sheet, steps);
            for (int step = 0; step < steps; step++) {
                ComplexMatrix expected = matrix(sheet, a, step).adjoint().times(matrix(sheet, b, step));
                assertThat(matrix(sheet, product, step).distance(expected)).isLessThan(1e-14);
            }
        }
    }

    private static ComplexMatrix matrix(double[] sheet, int[] entries, int step) {
        return ComplexMatrix.interleaved(Arrays.stream(entries)
                .boxed()
                .flatMapToDouble(line -> DoubleStream.of(sheet[line + step], sheet[line + IMAG + step]))
                .toArray());
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 5", "3, 32"})
    void givensRotations(int later, int steps) {
        assertAgree(LaneKernels.active(), LaneKernels.scalar(), (kernels, random) -> {
            double[] sheet = values(random, 2 * (later + 1) * LINE);
            double[] ys = new double[2 * STEPS];
            double[] xs = new double[2 * STEPS];
            // So high a floor leaves about a quarter of the steps with nothing to clear.
            kernels.givens(sheet, 0, (later + 1) * LINE, later, 0.8, ys, xs, 0, steps);
            int second = kernels.padded(steps);
            return joined(
                    lines(
                            sheet,
                            IntStream.range(0, 2 * later + 2).map(n -> n * LINE).toArray(),
                            steps),
                    Arrays.copyOf(xs, steps),
                    Arrays.copyOf(ys, steps),
                    Arrays.copyOfRange(xs, second, second + steps),
                    Arrays.copyOfRange(ys, second, second + steps));
        });
    }

    @ParameterizedTest
    @CsvSource({"8, 1, 0.2", "64, 2, 0.2", "24, 5, 0.1", "16, 2, 30"})
    void reservoirSteps(int size, int inputs, double strength) {
        assertRowsAgree((kernels, random) -> {
            double[][] diagonals = Stream.generate(
                            () -> random.doubles(size, -0.1, 0.1).toArray())
                    .limit(2)
                    .toArray(double[][]::new);
            RingWeights weights = RingWeights.of(
                    values(random, size), rows(random, inputs, size), new int[] {size - 1, 2}, diagonals);
            double[] row = random.doubles(2L * size + 6, -strength, strength).toArray();
            kernels.step(weights, values(random, row.length), row, new double[size]);
            return row;
        });
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 1", "7, 3, 8", "66, 8, 9", "20, 35, 5"})
    void mapsGiveTheirSums(int inputs, int outputs, int count) {
        Random random = new Random(1);
        double[] start = values(random, outputs);
        double[][] weights = rows(random, outputs, inputs);
        double[][] ofSquares = rows(random, outputs, inputs);
        double[][] x = rows(random, count, inputs);
        // Later outputs read fewer inputs, and the last panels none.
        IntStream.range(0, outputs).forEach(o -> Arrays.fill(weights[o], 0, Math.min(o, inputs), 0));
        for (RowMap map : new RowMap[] {RowMap.linear(start, weights), RowMap.quadratic(start, weights, ofSquares)}) {
            for (RowKernels kernels : new RowKernels[] {RowKernels.active(), RowKernels.scalar()}) {
                double[] out = new double[count * map.outputPitch()];
                kernels.map(map, x, count, out);
                for (int at = 0; at < count * outputs; at++) {
                    double[] row = x[at / outputs];
                    int o = at % outputs;
                    double sum = IntStream.range(0, inputs)
                            .mapToDouble(i -> row[i] * (weights[o][i] + (map.squares() ? ofSquares[o][i] * row[i] : 0)))
                            .sum();
                    assertThat(out[at / outputs * map.outputPitch() + o]).isCloseTo(start[o] + sum, within(1e-13));
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"2, 3", "3, 1", "3, 4", "4, 3", "5, 2", "9, 2"})
    void turnsAndChains(int size, int steps) {
        int entries = size * size;
        assertRowsAgree((kernels, random) -> {
            double[] matrix = values(random, 2 * entries);
            SplitMatrix split = SplitMatrix.zero(size);
            split.load(matrix);
            double[] angles = values(random, steps * entries);
            double[] real = new double[steps * entries + Kernels.BATCH];
            double[] imag = new double[real.length];
            kernels.turn(
                    split,
                    values(random, 2 * size),
                    Arrays.stream(angles).map(Math::sin).toArray(),
                    Arrays.stream(angles).map(Math::cos).toArray(),
                    steps,
                    real,
                    imag);
            split.store(matrix);
            return joined(matrix, Arrays.copyOf(real, steps * entries), Arrays.copyOf(imag, steps * entries));
        });
        assertRowsAgree((kernels, random) -> {
            int length = (steps + 1) * entries;
            double[] real = values(random, length + Kernels.BATCH);
            double[] imag = values(random, real.length);
            int[] lines = IntStream.range(0, entries).map(e -> e * LINE).toArray();
            kernels.chain(size, values(random, entries * LINE), lines, steps, real, imag);
            return joined(Arrays.copyOf(real, length), Arrays.copyOf(imag, length));
        });
    }

    @ParameterizedTest
    @CsvSource({"4, 1, 16, 1", "6, 4, 16, 3", "3, 7, 32, 2"})
    void spreads(int entries, int channels, int draws, int steps) {
        assertRowsAgree((kernels, random) -> {
            double[][] parts = rows(random, 2 * entries, draws);
            int[][] lines = new int[channels][entries];
            for (int n = 0; n < channels * entries; n++) {
                lines[n / entries][n % entries] = (n + 1) * LINE;
            }
            double[] sheet = joined(new double[LINE], values(random, channels * entries * LINE));
            double[] out = new double[steps];
            kernels.spread(
                    RowKernels.Draws.of(parts, lines, values(random, 2 * entries)),
                    sheet,
                    random.doubles((long) steps * channels * draws, -0.1, 0.1).toArray(),
                    steps,
                    out);
            return joined(out, joined(parts));
        });
    }
}
