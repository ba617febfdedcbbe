package io.echogate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.lie.Pauli;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Synthesizer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ControllerTest {
    private static final Device QUBIT = BuiltInDevices.named("paper-qubit");

    /** The z control that cancels the drift. */
    private static final double[] STILL = constant(0, 0, -1);

    private static double[] constant(double... sample) {
        return IntStream.range(0, 300).mapToDouble(i -> sample[i % 3]).toArray();
    }

    private static Controller controller(String scenario) {
        return new Controller(QUBIT, Scenario.read(scenario, QUBIT), 1);
    }

    /** What the qubit feels at some step, from 1, of a constant drive. */
    private static double[] felt(String scenario, int step, double... sample) {
        ControlLine line = new ControlLine(Scenario.read(scenario, QUBIT), QUBIT);
        return Stream.generate(() -> line.pass(sample, 0, 1))
                .limit(step)
                .toList()
                .get(step - 1);
    }

    @Test
    void eachEffectOfTheLineHasItsClosedForm() {
        assertThat(felt("line: {low_pass: 0.06}", 4, 2, 0, 0)[0])
                .isCloseTo(2 * (1 - Math.exp(-0.08 / 0.06)), within(1e-14));
        assertThat(IntStream.rangeClosed(1, 4)
                        .mapToDouble(step -> felt("line: {delay: 0.045}", step, 1, 0, 0)[0])
                        .toArray())
                .containsExactly(new double[] {0, 0, 0.75, 1}, within(1e-14));
        assertThat(felt("line: {compression: 12}", 1, 5, 0, 0)[0]).isCloseTo(12 * Math.tanh(5 / 12.0), within(1e-14));
        assertThat(felt("line: {gain_error: [0.1, 0, 0], crosstalk: [[0, 0, 0], [0.04, 0, 0], [0, 0, 0]]}", 1, 2, 1, 0))
                .containsExactly(new double[] {2.2, 1.08, 0}, within(1e-14));
        assertThat(felt("dac_bits: 3", 1, 1, -1.9, 5)).containsExactly(1.25, -2.5, 3.75);
    }

    @Test
    void detuningAndDriftHaveTheirClosedForms() {
        assertThat(controller("qubit: {detuning: 0.3}").infidelity(Pauli.I, STILL))
                .isCloseTo(Math.pow(Math.sin(0.3), 2), within(1e-13));
        Controller drifting = controller("drift: {detuning: 0.2, gain: 0.1, period: 1e9}");
        assertThat(drifting.infidelity(Pauli.I, STILL)).isLessThan(1e-15);
        drifting.rest(1e9 / 12);
        assertThat(drifting.infidelity(Pauli.I, STILL)).isCloseTo(Math.pow(Math.sin(0.1 - 0.05), 2), within(1e-9));
    }

    @Test
    void relaxationAndDephasingHaveTheirClosedForms() {
        BlochMap map = controller("qubit: {t1: 10, t2: 4}").process(STILL);
        double[] state = {0.6, 0, -0.8};
        map.apply(state);
        assertThat(state)
                .containsExactly(new double[] {0.6 * Math.exp(-0.5), 0, 1 - 1.8 * Math.exp(-0.2)}, within(1e-13));
        assertThat(map.infidelity(Quaternion.IDENTITY))
                .isCloseTo((3 - 2 * Math.exp(-0.5) - Math.exp(-0.2)) / 4, within(1e-13));
    }

    @Test
    void countsFollowBornsRuleWithReadoutErrorAndShotNoise() {
        Controller controller = controller("readout: {zero_as_one: 0.01, one_as_zero: 0.03}");
        // A quarter turn about x takes +y to +z, and +z to −y.
        double[] shares = controller.measure("", constant(Math.PI / 4, 0, -1), 400_000).getCountsList().stream()
                .mapToDouble(counts -> counts.getZeros() / 4e5)
                .toArray();
        assertThat(shares)
                .containsExactly(new double[] {0.99, 0.51, 0.51, 0.51, 0.51, 0.99, 0.51, 0.03, 0.51}, within(0.004));
        double[] deviations = DoubleStream.generate(() -> controller.zeros(0, 100) - 51)
                .limit(5000)
                .toArray();
        assertThat(Statistics.sumOfSquares(deviations) / 5000).isCloseTo(100 * 0.51 * 0.49, withinPercentage(8));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "qubit: {t1: 3000, t2: 2000}\nreadout: {one_as_zero: 0.05}",
                "qubit: {detuning: 0.03}",
                "line: {low_pass: 0.02, gain_error: [0.02, 0, 0]}",
                "name: ideal"
            })
    void benchmarkingAgreesWithTheDirectError(String scenario) {
        var result = new RandomizedBenchmarking(
                        controller(scenario),
                        gate -> new Synthesizer(QUBIT)
                                .run(Goal.of(gate, Goal.Strategy.COLD), Synthesizer.Models.NONE)
                                .best()
                                .pulse()
                                .samples(),
                        0)
                .run();
        assertThat(result.direct()).isBetween(result.low(), result.high());
        assertThat(result.high() - result.low()).isLessThan(result.direct() + 1e-8);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "line: {lowpass: 1} | line.lowpass: unknown key",
                "line: {gain_error: [1]} | line.gain_error: 1 value",
                "qubit: {t1: 1, t2: 3} | qubit.t2",
                "qubit: {t1: 3 us} | bare numbers",
                "drift: {gain: 0.1} | drift.period"
            })
    void aFaultyScenarioNamesItsField(String text, String message) {
        assertThatThrownBy(() -> Scenario.read(text, QUBIT))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }
}
