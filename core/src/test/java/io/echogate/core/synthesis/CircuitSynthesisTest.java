package io.echogate.core.synthesis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Circuit;
import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Gates;
import io.echogate.core.device.Plant;
import io.echogate.core.device.RandomCircuits;
import io.echogate.core.device.Scope;
import io.echogate.core.lie.Pauli;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CircuitSynthesisTest {
    private static Goal goal(String gate, double threshold) {
        return Goal.of(Gates.parse(gate, 4), Goal.Strategy.COLD)
                .withInfidelity(threshold)
                .withVirtualZ();
    }

    private static Outcome run(Device device, Goal goal) {
        return new Synthesizer(device).run(goal, Synthesizer.Models.NONE);
    }

    /** The infidelity from a start time, with the virtual Z played as gates. */
    private static double replay(Device device, Goal goal, Iterate best, double start) {
        double[] angles = best.virtualZ().at(start);
        ComplexMatrix undone = Gates.parse("kron(rz(" + -angles[0] + "), rz(" + -angles[1] + "))", 4)
                .times(goal.gate());
        return Fidelity.infidelity(
                undone,
                device.layout().computationalFirst(device.propagate(best.pulse().samples(), start)));
    }

    private static Iterate reached(Device device, Goal goal) {
        Outcome outcome = run(device, goal);
        assertThat(outcome.reached()).as(outcome.cause()).isTrue();
        Iterate best = outcome.best();
        assertThat(replay(device, goal, best, 0))
                .isCloseTo(best.infidelity(), within(1e-15 + 1e-4 * best.infidelity()));
        assertThat(replay(device, goal, best, 137.3)).isLessThan(goal.infidelity());
        double[][] dense = new FourierGrid(device.shape().modes(), 20_011)
                .evaluate(best.pulse().coefficients());
        for (int c = 0; c < dense.length; c++) {
            assertThat(Statistics.min(dense[c]))
                    .isGreaterThanOrEqualTo(device.controls().get(c).min() - 1e-14);
            assertThat(Statistics.max(dense[c]))
                    .isLessThanOrEqualTo(device.controls().get(c).max() + 1e-14);
        }
        return best;
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "flux-pair; cz; 1e-8; 4",
                "flux-pair; iswap; 1e-6; 4",
                "flux-pair; cphase(0.1); 1e-6; 4",
                "flux-pair; kron(x, i); 1e-6; 0 1",
                "coupler-pair; cz; 1e-8; 4 5",
                "cr-pair; cnot; 1e-6; 2 3 4 5"
            })
    void gatesUseOnlyTheLinesThatTheyNeed(String name, String gate, double threshold, String lines) {
        assertThat(Arrays.stream(Scope.used(reached(BuiltInDevices.named(name), goal(gate, threshold))
                                .pulse()
                                .coefficients()))
                        .mapToObj(Integer::toString))
                .containsExactly(lines.split(" ", -1));
    }

    @ParameterizedTest
    @CsvSource({"flux-pair, cz", "coupler-pair, cz", "cr-pair, cnot"})
    void aSpareCoreChangesNoPulse(String name, String gate) {
        Device device = BuiltInDevices.named(name);
        Set<Thread> workers = ConcurrentHashMap.newKeySet();
        Iterate helped = new Synthesizer(device)
                .run(goal(gate, 1e-6), Synthesizer.Models.NONE, new Synthesizer.Listener() {
                    @Override
                    public void improved(Iterate iterate) {}

                    @Override
                    public boolean coreIsSpare() {
                        workers.add(Thread.currentThread());
                        return true;
                    }
                })
                .best();
        Iterate alone = run(device, goal(gate, 1e-6)).best();
        assertThat(workers).hasSizeGreaterThan(1);
        assertThat(helped.pulse().samples()).containsExactly(alone.pulse().samples());
        assertThat(helped.iterations()).isEqualTo(alone.iterations());
    }

    @Test
    void twoCarriersAtOnceWorkFromAnyStart() {
        Device pair = BuiltInDevices.named("cr-pair");
        reached(pair.withShape(pair.shape().resized(24)), goal("kron(h, x)", 1e-4));
    }

    @Test
    void theStartsFollowTheSpectrum() {
        Random random = new Random(1);
        for (int n = 0; n < 6; n++) {
            reached(RandomCircuits.like(BuiltInDevices.named("flux-pair"), 150, random), goal("cz", 1e-8));
        }
    }

    @Test
    void aPartialSwapThatDependsOnItsStartTimeIsNotReached() {
        Device pair = BuiltInDevices.named("flux-pair");
        Goal goal = goal("fsim(pi/4, 0)", 1e-3);
        Iterate best = new Problem(
                        Plant.exact(pair),
                        goal,
                        Synthesizer.Models.NONE,
                        new Budget(iterate -> {}, Synthesizer.LONGEST_SEARCH))
                .search(null, 3, iterate -> {});
        assertThat(best.meets(goal)).isFalse();
        assertThat(Math.max(replay(pair, goal, best, 0), replay(pair, goal, best, 0.8)))
                .isGreaterThan(1e-2);
    }

    @Test
    void eachQubitIsDetunedByItself() {
        Device pair = BuiltInDevices.named("zz-pair");
        ComplexMatrix cz = Gates.parse("cz", 4);
        Iterate best = run(pair, new Goal(cz, Goal.Strategy.COLD, 1e-10, new Goal.Robustness(0.04, 0, 1e-4), false, 0))
                .best();
        double worst = 0;
        for (int i = -4; i <= 4; i++) {
            for (int j = -4; j <= 4; j++) {
                ComplexMatrix drift = pair.drift()
                        .plus(Pauli.word("ZI").times(0.005 * i))
                        .plus(Pauli.word("IZ").times(0.005 * j));
                worst = Math.max(
                        worst,
                        Fidelity.infidelity(
                                cz,
                                pair.withHamiltonian(drift, pair.controls())
                                        .propagate(best.pulse().samples())));
            }
        }
        assertThat(worst).isLessThan(3e-4).isCloseTo(best.worstInfidelity(), withinPercentage(5));
    }

    @Test
    void aCircuitsWorstCaseKeepsTheReportedVirtualZ() {
        Device pair = BuiltInDevices.named("flux-pair");
        Goal goal = new Goal(
                        Gates.parse("cz", 4), Goal.Strategy.COLD, 1e-6, new Goal.Robustness(3e-4, 0, 1e-4), false, 0)
                .withVirtualZ();
        Iterate best = reached(pair, goal);
        double worst = 0;
        for (int corner = 0; corner < 4; corner++) {
            List<Circuit.Transmon> moved = new ArrayList<>();
            for (Circuit.Transmon one : pair.circuit().transmons()) {
                moved.add(one.with(
                        one.frequency() + ((corner >> moved.size()) % 2 == 0 ? 3e-4 : -3e-4), one.anharmonicity(), 3));
            }
            worst = Math.max(
                    worst,
                    replay(
                            pair.withCircuit(
                                    pair.circuit().with(moved, pair.circuit().couplings())),
                            goal,
                            best,
                            0));
        }
        assertThat(best.worstInfidelity()).isCloseTo(worst, withinPercentage(1));
    }
}
