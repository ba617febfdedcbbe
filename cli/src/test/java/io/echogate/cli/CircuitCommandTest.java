package io.echogate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.input.Fields;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CircuitCommandTest {
    private static double[] numbers(List<?> list) {
        return list.stream()
                .flatMapToDouble(item -> item instanceof List<?> row
                        ? Arrays.stream(numbers(row))
                        : DoubleStream.of(Fields.toNumber(item)))
                .toArray();
    }

    @Test
    void theVirtualZAnglesAndRatesCompleteASwapAtAnyStartTime() {
        Fields pulse = Run.of("synth", "iswap", "--device", "flux-pair", "--virtual-z", "--json")
                .succeeded()
                .last();
        Device device = BuiltInDevices.named("flux-pair");
        double[] angles = numbers(pulse.list("virtual_z"));
        double[] rates = numbers(pulse.list("virtual_z_rate"));
        for (double start : new double[] {0, 17.3}) {
            ComplexMatrix turns = Gates.parse(
                    "kron(rz(" + (angles[0] + rates[0] * start) + "), rz(" + (angles[1] + rates[1] * start) + "))", 4);
            ComplexMatrix gate =
                    device.layout().computationalFirst(device.propagate(numbers(pulse.list("samples")), start));
            assertThat(Fidelity.infidelity(turns.adjoint().times(Gates.parse("iswap", 4)), gate))
                    .isLessThan(1e-6);
        }
        assertThat(pulse.number("open_infidelity")).isBetween(1e-3, 1e-2);
        assertThat(pulse.has("truncated_infidelity")).isTrue();
    }

    @Test
    void aSinglePassTrainsTheCircuitsAtlasAndLaterSearchesUseIt(@TempDir Path home) {
        Function<String, Run> run = words -> Run.with("", Map.of("ECHOGATE_HOME", home.toString()), (Object[])
                (words + " --device flux-pair --virtual-z --no-budget --json").split(" ", -1));
        assertThat(run.apply("synth cphase(2)").succeeded().last().number("iterations"))
                .isPositive();
        assertThat(run.apply("synth cphase(1) --strategy single-pass")
                        .succeeded()
                        .last()
                        .number("infidelity"))
                .isLessThan(1e-6);
        assertThat(run.apply("synth cphase(2)").succeeded().last().number("iterations"))
                .isZero();
        assertThat(run.apply("synth iswap --strategy single-pass").err())
                .contains("no single pass", "atlas is for cphase(θ)");
    }

    @Test
    void aTransferMovesThePopulationAndABudgetCanBeLeftOut() {
        Fields pulse = Run.of("synth", "--from", "0", "--to", "|1>", "--device", "transmon", "--no-budget", "--json")
                .succeeded()
                .last();
        ComplexMatrix gate = BuiltInDevices.named("transmon").propagate(numbers(pulse.list("samples")));
        assertThat(Math.hypot(gate.real(1, 0), gate.imag(1, 0))).isCloseTo(1, within(1e-10));
        assertThat(pulse.has("open_infidelity") || pulse.has("truncated_infidelity"))
                .isFalse();
        assertThat(Run.of("synth", "--from", "0").err()).contains("--to is missing");
        assertThat(Run.of("synth", "--from", "0", "--to", "5").err())
                .contains("to: device paper-qubit has the levels 0 to 1");
    }

    @Test
    void theReadableOutputIsABudgetAndLeavesUnusedLinesOutOfItsTable() {
        assertThat(Run.of("synth", "cz", "--device", "flux-pair", "--virtual-z")
                        .succeeded()
                        .out())
                .containsSubsequence(
                        "coherent error",
                        "leakage",
                        "truncation",
                        "decay",
                        "total",
                        "virtual Z",
                        "d0  ",
                        "unused",
                        "f0  ",
                        "peak -")
                .doesNotContain("d0_i");
        assertThat(Run.of("synth", "x", "--device", "transmon", "--strategy", "cold")
                        .succeeded()
                        .err())
                .contains("truncation is the larger error");
    }

    @Test
    void aCircuitShowsItsDressedFigures() {
        Fields pair = Run.of("devices", "cr-pair", "--json").succeeded().last();
        double detuning = 4962.356 - 4837.873;
        double perturbative = 2 * 1.885 * 1.885 * (1 / (detuning + 345.284) - 1 / (detuning - 344.625));
        assertThat(pair.mappings("static_zz", "between", "zz").get(0).number("zz") / Quantities.MEGAHERTZ)
                .isCloseTo(perturbative, within(1e-4));
        // To first order, a qubit loses t/4T1 + t/2T2.
        assertThat(pair.number("idle_infidelity"))
                .isCloseTo(0.256 * (0.25 / 130 + 0.5 / 100 + 0.25 / 120 + 0.5 / 80), within(2e-5));
        assertThat(Run.of("devices", "flux-pair").succeeded().out())
                .contains("6.000375 GHz", "-700 MHz to 0", "30 µs")
                .doesNotContain("0.000000");
    }

    @Test
    void aResonanceLeavesNoClearLabel(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("near.yaml"), """
            transmons:
              - {name: a, frequency: 5.25 GHz, anharmonicity: -250 MHz}
              - {name: b, frequency: 5 GHz, anharmonicity: -250 MHz}
            couplings: [{between: [a, b], strength: 5 MHz}]
            fluxes: [{name: f, transmon: a, limit: 100 MHz}]
            pulse: {duration: 10 ns, steps: 10, modes: 1}
            """);
        assertThat(Run.of("devices", file).succeeded().err()).contains("|11⟩ has no clear label");
        assertThat(Run.of("synth", "kron(i, i)", "--device", file, "--infidelity", 0.5)
                        .err())
                .contains("|11⟩ has no clear label");
    }
}
