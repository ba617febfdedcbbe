package io.echogate.core.synthesis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.Trained;
import io.echogate.core.atlas.QubitPasses;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.lie.Pauli;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The plain loops for qubits and pairs, against the general code. */
class SmallProblemsTest {
    private static final Device PAIR = BuiltInDevices.named("zz-pair");

    private final Random random = new Random(1);

    private ComplexMatrix hermitian() {
        ComplexMatrix any = ComplexMatrix.haar(4, random);
        return any.plus(any.adjoint()).times(0.25);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5, 2, 5, 10, 15, 200})
    void aPairIsPropagatedToRoundingAtAnyStrength(double strength) {
        Device dense = PAIR.withHamiltonian(hermitian(), PAIR.controls());
        double[][] waveform = Stream.generate(() ->
                        random.doubles(100).map(u -> strength * (2 * u - 1)).toArray())
                .limit(4)
                .toArray(double[][]::new);
        ComplexMatrix exact = dense.propagate(FourierGrid.interleave(waveform));
        // Steps of the two greatest strengths turn too far for one series.
        assertThat(new PairSteps(dense).propagate(waveform) == null).isEqualTo(strength >= 15);
        QuditObjective objective = new QuditObjective(dense);
        objective.aim(exact);
        assertThat(objective.evaluate(waveform)).isLessThan(1e-25);
        objective.aim(ComplexMatrix.identity(4));
        assertThat(objective.evaluate(waveform))
                .isCloseTo(Fidelity.infidelity(ComplexMatrix.identity(4), exact), within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 103, 64})
    void aPairsEstimatedJacobianIsWithinAFewPercent(int steps) {
        Device device = PAIR.withShape(PAIR.shape().override(null, steps, null));
        PulseSpace space = new PulseSpace(device);
        QuditObjective objective = new QuditObjective(device);
        objective.evaluate(space.waveform(space.coefficients(space.random(random, 0.2))));
        double[][] rows = new double[16][];
        assertThat(objective.estimate(space, new double[16], rows)).isTrue();
        double[][][] jacobian = objective.newJacobian(space);
        objective.linearize(new double[16], jacobian, 0);
        for (int row = 0; row < 16; row++) {
            double[] exact = space.pullBack(jacobian[row]);
            assertThat(Statistics.distance(rows[row], exact))
                    .isLessThan(0.03 * Math.sqrt(Statistics.sumOfSquares(exact)));
        }
        objective.evaluate(space.waveform(space.coefficients(space.random(random, 2))));
        assertThat(objective.estimate(space, new double[16], rows)).isFalse();
    }

    @Test
    void fewRowsTakeTheStepOfTheLinearModel() {
        double[][] rows = Stream.generate(() -> random.doubles(30, -1, 1).toArray())
                .limit(7)
                .toArray(double[][]::new);
        double[] residual = random.doubles(7).toArray();
        LinearModel model = new LinearModel(rows, residual, () -> {});
        assertThat(new FewRows(rows, residual, 5).apply(0.1))
                .containsExactly(model.step(0.1 * model.scale(5)), within(1e-13));
        Arrays.fill(rows[3], Double.NaN);
        assertThat(new FewRows(rows, residual, 5).apply(0.1)).containsOnly(0);
    }

    @Test
    void aQubitsQuickPassIsThatOfTheSearch() {
        Device qubit = BuiltInDevices.named("xy-qubit");
        Synthesizer.Models models = Synthesizer.Models.of(Trained.atlas(qubit, Pauli.X));
        QubitPasses passes = QubitPasses.of(qubit, models);
        Synthesizer synthesizer = new Synthesizer(qubit);
        int quick = 0;
        for (int n = 0; n < 200; n++) {
            Goal goal =
                    Goal.of(ComplexMatrix.haar(2, random), Goal.Strategy.HYBRID).withInfidelity(1e-9);
            Iterate searched = synthesizer.run(goal, models).best();
            Iterate pass = passes.reach(goal);
            quick += pass == null ? 0 : 1;
            Iterate found = pass != null
                    ? pass
                    : synthesizer.run(goal, Synthesizer.Models.of(passes)).best();
            assertThat(found.iterations()).isEqualTo(searched.iterations());
            assertThat(found.pulse().samples()).containsExactly(searched.pulse().samples(), within(1e-8));
            assertThat(found.infidelity()).isCloseTo(searched.infidelity(), within(1e-12));
            assertThat(passes.reach(goal.withVirtualZ())).isNull();
        }
        assertThat(quick).isBetween(150, 199);
        assertThat(passes.reach(Goal.of(qubit.propagate(new double[200]), Goal.Strategy.HYBRID)
                        .withInfidelity(1e-6)))
                .isNull();
    }
}
