package io.echogate.core.atlas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Gates;
import io.echogate.core.device.Plant;
import io.echogate.core.device.Scope;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.core.twin.SureTwin;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CircuitAtlasTest {
    private static final Device PAIR = BuiltInDevices.named("flux-pair");
    private static final CircuitAtlas ATLAS = trained(PAIR, Entanglers.CPHASE);

    private static CircuitAtlas trained(Device device, Entanglers family) {
        return (CircuitAtlas) AtlasTraining.trainAny(Plant.exact(device), family, 1, fraction -> {});
    }

    private static Outcome run(Device device, CircuitAtlas atlas, ComplexMatrix gate, Goal.Strategy strategy) {
        return new Synthesizer(device)
                .run(Goal.of(gate, strategy).withVirtualZ().withInfidelity(1e-6), Synthesizer.Models.of(atlas));
    }

    /** The error of the single pass's samples and angles, by the device's plain propagation. */
    private static double replayed(Device device, CircuitAtlas atlas, ComplexMatrix gate) {
        Iterate pass = run(device, atlas, gate, Goal.Strategy.SINGLE_PASS).best();
        double[] angles = pass.virtualZ().angles();
        double error = Fidelity.infidelity(
                Gates.parse("kron(rz(" + -angles[0] + "), rz(" + -angles[1] + "))", 4)
                        .times(gate),
                device.layout().computationalFirst(device.propagate(pass.pulse().samples())));
        assertThat(pass.iterations()).isZero();
        assertThat(pass.infidelity()).isCloseTo(error, within(1e-13 + 1e-3 * error));
        return error;
    }

    private static double[] errors(Device device, CircuitAtlas atlas, int count) {
        return new Random(2)
                .doubles(count)
                .map(atlas.family()::angleAt)
                .map(angle -> replayed(device, atlas, Gates.parse(atlas.family().label() + "(" + angle + ")", 4)))
                .toArray();
    }

    @Test
    void onePassMakesAnyControlledPhase() {
        double[] errors = errors(PAIR, ATLAS, 200);
        assertThat(Statistics.median(errors)).isLessThan(1e-8);
        assertThat(Statistics.max(errors)).isLessThan(1e-5);
    }

    @Test
    void onePassMakesAnyCrossResonanceAngle() {
        Device pair = BuiltInDevices.named("cr-pair");
        CircuitAtlas atlas = trained(pair, Entanglers.RZX);
        assertThat(Statistics.median(errors(pair, atlas, 15))).isLessThan(1e-6);
        assertThat(replayed(pair, atlas, Gates.parse("rzx(-pi/2)", 4))).isLessThan(1e-6);
        assertThat(atlas.singlePass(Gates.parse("rzx(2)", 4))).isNull();
    }

    @Test
    void theEndsOfTheRangeAndOtherDiagonalGatesAreCovered() {
        for (String gate : List.of("cphase(0)", "cphase(2*pi)", "cphase(-1)", "cz", "rzz(0.7)", "kron(s, t)")) {
            assertThat(replayed(PAIR, ATLAS, Gates.parse(gate, 4))).as(gate).isLessThan(1e-5);
        }
        assertThat(ATLAS.singlePass(Gates.parse("iswap", 4))).isNull();
    }

    @Test
    void theHybridSearchTakesThePassAsItIs() {
        Outcome outcome = run(PAIR, ATLAS, Gates.parse("cphase(2.2)", 4), Goal.Strategy.HYBRID);
        assertThat(outcome.reached()).isTrue();
        assertThat(outcome.best().learned()).isTrue();
        assertThat(outcome.best().iterations()).isZero();
    }

    @Test
    void anAtlasThroughATwinMakesItsGatesThereAndNotOnTheNominalDevice() {
        Plant twin = SureTwin.of(PAIR).plant();
        Synthesizer.Models models = new Synthesizer.Models(
                AtlasTraining.trainAny(twin, Entanglers.CPHASE, 1, fraction -> {})
                        .pulses(),
                twin,
                true,
                true);
        Goal goal = Goal.of(Gates.parse("cphase(2.2)", 4), Goal.Strategy.SINGLE_PASS)
                .withVirtualZ();
        Iterate pass = new Synthesizer(PAIR).run(goal, models).best();
        double[] angles = pass.virtualZ().angles();
        ComplexMatrix wanted = Gates.parse("kron(rz(" + -angles[0] + "), rz(" + -angles[1] + "))", 4)
                .times(goal.gate());
        double[][] waveform = FourierGrid.separate(pass.pulse().samples(), PAIR.channels());
        Scope scope = new Scope(
                PAIR.shape().steps(),
                IntStream.range(0, PAIR.channels()).toArray(),
                PAIR.layout().computational(),
                0);
        ToDoubleFunction<Plant> error = plant -> Fidelity.infidelity(
                wanted,
                PAIR.layout()
                        .computationalFirst(plant.propagation(scope, () -> {}).propagate(waveform)));
        assertThat(pass.iterations()).isZero();
        assertThat(error.applyAsDouble(twin)).isLessThan(1e-6);
        assertThat(error.applyAsDouble(Plant.exact(PAIR))).isGreaterThan(1e-4);
    }

    @Test
    void inAGapThereIsNoPassAndTheHybridSearchStartsCold() {
        CircuitAtlas gapped = new CircuitAtlas(
                ATLAS.family(),
                ATLAS.reservoir(),
                ATLAS.charts().stream().filter(chart -> chart.to() < 2).toList(),
                1);
        ComplexMatrix cz = Gates.parse("cz", 4);
        Outcome pass = run(PAIR, gapped, cz, Goal.Strategy.SINGLE_PASS);
        assertThat(pass.reached()).isFalse();
        assertThat(pass.cause()).isNotEmpty();
        Outcome hybrid = run(PAIR, gapped, cz, Goal.Strategy.HYBRID);
        assertThat(hybrid.reached()).isTrue();
        assertThat(hybrid.best().learned()).isFalse();
    }
}
