package io.echogate.core.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

class KernelsTest {
    private static double[][] table(Random random, int rows, int columns) {
        return Stream.generate(() -> random.doubles(columns, -1, 1).toArray())
                .limit(rows)
                .toArray(double[][]::new);
    }

    /** Runs a kernel in both forms on the same random inputs. */
    private static void agree(long seed, BiFunction<Kernels, Random, double[]> work) {
        assertThat(work.apply(Kernels.active(), new Random(seed)))
                .containsExactly(work.apply(Kernels.scalar(), new Random(seed)), within(1e-12));
    }

    @Test
    void theVectorKernelsAreTheDefault() {
        assertThat(Kernels.active().description()).matches("vector .*|scalar \\(the processor.*");
    }

    @Property(tries = 150, seed = "1")
    void vectorAndScalarKernelsAgree(
            @ForAll @IntRange(min = 1, max = 150) int size,
            @ForAll @IntRange(min = 1, max = 13) int count,
            @ForAll long seed) {
        agree(seed, (kernels, random) -> {
            double[] out = table(random, 1, size)[0];
            kernels.addCombination(table(random, count, size), table(random, 1, count + 2)[0], 2, out);
            Panels panels = Panels.of(
                    random.ints(count, 0, size).toArray(),
                    table(random, count, size),
                    List.of(table(random, count, size)));
            double[] start = Arrays.copyOf(out, panels.size());
            out = new double[panels.size()];
            kernels.combine(
                    panels,
                    start,
                    table(random, 1, size + panels.size())[0],
                    table(random, 1, count + 1)[0],
                    out,
                    random.nextBoolean());
            double[] state = table(random, 1, 2 * size + count)[0];
            kernels.leakyTanh(out, table(random, 1, size)[0], state);
            kernels.square(state, size, size);
            kernels.dotRows(table(random, count, size), state.clone(), state, 2 * size);
            return state;
        });
        agree(seed, (kernels, random) -> {
            int nodes = Kernels.BATCH * (1 + size % 6);
            double[][] lines = table(random, Bundles.LINES, nodes);
            // Small enough that some steps are gentle and some are not.
            Stream.of(lines).forEach(line -> Arrays.setAll(line, i -> line[i] / 3));
            Bundles bundles =
                    Bundles.of(List.of(lines), random.ints(2, 0, nodes).toArray());
            double[] ring = new double[2 * nodes];
            double[] out = new double[3 * count];
            kernels.fusedSteps(
                    bundles,
                    random.doubles(3L * count, -1, 1)
                            .map(u -> 9 * u * u * u * u * u)
                            .toArray(),
                    count,
                    ring,
                    new double[nodes],
                    new double[3 * Kernels.BATCH * (count + 1)],
                    out);
            return DoubleStream.concat(Arrays.stream(ring), Arrays.stream(out)).toArray();
        });
        agree(seed, (kernels, random) -> {
            double[][] gram = table(random, size, size);
            kernels.addGram(table(random, count, size), count % size, -0.5, gram);
            return IntStream.range(0, size)
                    .boxed()
                    .flatMapToDouble(i -> Arrays.stream(gram[i], i, size))
                    .toArray();
        });
        agree(seed, (kernels, random) -> {
            int levels = 1 + size % 8;
            double[][] batches = table(random, 4, 2 * levels * levels * Kernels.BATCH);
            kernels.multiplyBatch(levels, 0.3, batches[0], batches[1], batches[2], batches[3]);
            return batches[3];
        });
    }

    @Test
    void tanhAndTheCircularFunctionsAreAccurateToRounding() {
        double[] x = DoubleStream.concat(
                        new Random(1).doubles(4000, -1, 1).map(v -> 25 * v * v * v), DoubleStream.of(0, 1e300, -1e300))
                .toArray();
        double[] state = new double[x.length];
        Kernels.active()
                .leakyTanh(x, DoubleStream.generate(() -> 1).limit(x.length).toArray(), state);
        assertThat(state).containsExactly(Arrays.stream(x).map(Math::tanh).toArray(), within(1e-15));
        assertThat(Trig.sin(987_654.321)).isCloseTo(Math.sin(987_654.321), within(1e-15));
        for (int i = 1; i < 4000; i++) {
            assertThat(new double[] {Trig.sin(x[i]), Trig.cos(x[i]), Trig.atan2(x[i], x[i - 1])})
                    .containsExactly(
                            new double[] {Math.sin(x[i]), Math.cos(x[i]), Math.atan2(x[i], x[i - 1])}, within(1e-15));
        }
    }

    @Test
    void theCircularKernelsAreAccurateToRounding() {
        Random random = new Random(1);
        double[] y = DoubleStream.concat(
                        DoubleStream.of(0, 0, 1, -1, 0, 1, 1e-200, -3),
                        random.doubles(4000, -2, 2).map(v -> v * v * v))
                .toArray();
        double[] x = DoubleStream.concat(DoubleStream.of(0, 1, 0, 0, -1, 1, 1e-200, -3), random.doubles(4000, -1, 1))
                .toArray();
        for (Kernels kernels : List.of(Kernels.active(), Kernels.scalar())) {
            double[][] out = new double[3][y.length];
            kernels.halfAngles(y, y.length, out[0], out[1]);
            kernels.atan2(y, x, y.length, out[2]);
            for (int i = 0; i < y.length; i++) {
                assertThat(new double[] {out[0][i], out[1][i], out[2][i]})
                        .containsExactly(
                                new double[] {Math.sin(y[i] / 2), Math.cos(y[i] / 2), Math.atan2(y[i], x[i])},
                                within(1e-15));
            }
        }
    }

    @Property(tries = 40, seed = "2")
    void choleskySolvesToASmallResidual(@ForAll @IntRange(min = 1, max = 200) int size, @ForAll long seed) {
        Random random = new Random(seed);
        DMatrixRMaj rows = new DMatrixRMaj(table(random, size + 5, size));
        DMatrixRMaj gram = CommonOps_DDRM.multTransA(rows, rows, null);
        double[] b = table(random, 1, size)[0];
        double[] x = Cholesky.of(gram.get2DData(), 0).solve(b);
        assertThat(CommonOps_DDRM.mult(gram, new DMatrixRMaj(x), null).data).containsExactly(b, within(1e-9));
    }
}
