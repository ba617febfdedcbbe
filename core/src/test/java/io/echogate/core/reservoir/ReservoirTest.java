package io.echogate.core.reservoir;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReservoirTest {
    private static Reservoir reservoir(int entries) {
        return new ReservoirDesign(37, entries, 0.9, 0.3, 0.5, 0.2, 10).build(new double[] {1, 2}, 4);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 37})
    void aStepIsThePapersFormula(int entries) {
        Reservoir reservoir = reservoir(entries);
        double[][] w = reservoir.recurrence().rows();
        ReservoirState state = new ReservoirState(reservoir);
        double[] r = new double[37];
        for (double[] sample : List.of(new double[] {1, -2}, new double[] {0.3, 4}, new double[] {0, 1})) {
            double[] old = r.clone();
            Arrays.setAll(
                    r,
                    i -> 0.7 * old[i]
                            + 0.3
                                    * Math.tanh(IntStream.range(0, 37)
                                                    .mapToDouble(j -> w[i][j] * old[j])
                                                    .sum()
                                            + reservoir.input()[0][i] * sample[0]
                                            + reservoir.input()[1][i] * sample[1] / 2
                                            + reservoir.bias()[i]));
            state.step(sample, 0);
            double[] features = Stream.of(
                            Arrays.stream(r),
                            Arrays.stream(r, 0, 10).map(v -> v * v),
                            DoubleStream.of(sample[0], sample[1] / 2, 1))
                    .flatMapToDouble(part -> part)
                    .toArray();
            assertThat(state.features()).containsExactly(features, within(1e-14));
        }
        var eigen = DecompositionFactory_DDRM.eig(37, false);
        eigen.decompose(new DMatrixRMaj(w));
        assertThat(IntStream.range(0, 37)
                        .mapToDouble(i -> eigen.getEigenvalue(i).getMagnitude())
                        .max()
                        .orElseThrow())
                .isCloseTo(0.9, withinPercentage(1));
    }

    @Test
    void ridgeRecoversALinearMapAcrossBlocksEvenFromRepeatedColumns() {
        Random random = new Random(1);
        Ridge ridge = new Ridge(4, 1);
        for (int row = 0; row < 1000; row++) {
            double a = random.nextGaussian();
            double b = random.nextGaussian();
            ridge.add(new double[] {a, a, b, 0}, new double[] {2 * a - 3 * b});
        }
        assertThat(ridge.solve(0).apply(new double[] {1, 1, 1, 0})[0]).isCloseTo(-1, within(1e-9));
    }

    @Test
    void convertersRoundAndSaturate() {
        assertThat(DoubleStream.of(0.1, 0.3, -0.6, 5, -5)
                        .map(new Hardware.Converter(3, 1)::convert)
                        .toArray())
                .containsExactly(0, 0.25, -0.5, 0.75, -1);
    }

    private static double[] departure(Map<String, Object> profile, int steps) {
        Reservoir reservoir = new ReservoirDesign(1000, 1, 0, 1, 0.1, 0.1, 0).build(new double[] {1}, 1);
        List<double[]> features = Stream.of(Hardware.read(profile), Hardware.IDEAL)
                .map(hardware -> {
                    RunningReservoir state = RunningReservoir.of(reservoir, hardware, 7);
                    state.setClock(steps);
                    state.step(new double[] {0}, 0);
                    return state.features();
                })
                .toList();
        return IntStream.range(0, 1000)
                .mapToDouble(i -> features.get(0)[i] - features.get(1)[i])
                .toArray();
    }

    private static double rms(double[] values) {
        return Math.sqrt(Statistics.sumOfSquares(values) / values.length);
    }

    @Test
    void eachImpairmentHasItsStatedSize() {
        assertThat(rms(departure(Map.of("state_noise", 1e-3), 0))).isCloseTo(1e-3, withinPercentage(8));
        assertThat(rms(departure(Map.of("adc_bits", 10), 0)))
                .isCloseTo(2 / 1024.0 / Math.sqrt(12), withinPercentage(8));
        assertThat(rms(departure(Map.of("weight_mismatch", 0.05), 0)))
                .isCloseTo(0.05 * 0.1 / Math.sqrt(3), withinPercentage(12));
        assertThat(Arrays.stream(departure(Map.of("dead_nodes", 0.05), 0))
                        .filter(change -> change != 0)
                        .count())
                .isEqualTo(50);
        Map<String, Object> drifting = Map.of("drift", 1e-3, "drift_steps", 1000);
        assertThat(rms(departure(drifting, 0))).isCloseTo(1e-3 / Math.sqrt(2), withinPercentage(8));
        assertThat(departure(drifting, 500))
                .containsExactly(
                        Arrays.stream(departure(drifting, 0))
                                .map(change -> -change)
                                .toArray(),
                        within(1e-6));
    }

    @Property(tries = 40, seed = "7")
    void theFusedNetworkComputesWhatTheLayeredOneDoes(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int inputs) {
        Random random = new Random(seed);
        int size = 8 * (1 + random.nextInt(8));
        Reservoir reservoir = new ReservoirDesign(size, 2, 0.3, 1, 0.3, 0.5, size)
                .build(random.doubles(inputs, 1, 2).toArray(), seed);
        Readout readout =
                new Readout(Recurrence.mapped(new double[3][reservoir.features()], zero -> random.nextGaussian()));
        RunningNetwork fused = RunningNetwork.of(reservoir, readout, Hardware.IDEAL, 0);
        assertThat(fused).isInstanceOf(FusedNetwork.class);
        double[] samples =
                random.doubles(50L * inputs, -2, 2).map(u -> u * u * u).toArray();
        double[] start = random.doubles(size, -1, 1).toArray();
        double[][] outputs = new double[2][150];
        List<RunningNetwork> networks =
                List.of(fused, new LayeredNetwork(new ReservoirState(reservoir), inputs, readout));
        for (int n = 0; n < 2; n++) {
            networks.get(n).resume(start, 0);
            networks.get(n).run(samples, 50, outputs[n]);
        }
        assertThat(outputs[0]).containsExactly(outputs[1], within(1e-12));
    }
}
