package io.echogate.server.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.atlas.Atlas;
import io.echogate.core.atlas.AtlasTraining;
import io.echogate.core.atlas.Entanglers;
import io.echogate.core.atlas.GateFamily;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.device.Plant;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Synthesizer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AtlasFilesTest {
    @Test
    void aVersionOneAtlasOpensWholeAndIsListed() throws IOException {
        byte[] file = Files.readAllBytes(Path.of("src/test/resources/version-1/rzz-atlas.egm"));
        Atlas atlas = (Atlas) AtlasFiles.read(file).atlas();
        assertThat(atlas.readouts()).hasSize(10).allMatch(readout -> readout.outputs() == 68);
        assertThat(atlas.gentleCharts()).isEmpty();
        assertThat(ModelInfos.ofCached(file).getName()).isEqualTo("rzz");
    }

    @Test
    void aGentleAtlasIsStoredWithItsValidatedCharts() {
        Device qubit = BuiltInDevices.named("xy-qubit");
        Device device =
                new Device("lab", ComplexMatrix.zero(2), qubit.controls(), List.of(), 2, qubit.shape(), true, Map.of());
        Atlas atlas = AtlasTraining.train(device, GateFamily.of(device).get(0), 1, fraction -> {});
        byte[] file = AtlasFiles.write(new AtlasFiles.Stored(device, atlas, ""));
        assertThat(file[11]).isEqualTo((byte) 2);
        AtlasFiles.Stored stored = AtlasFiles.read(file);
        assertThat(((Atlas) stored.atlas()).gentleCharts()).isNotEmpty().isEqualTo(atlas.gentleCharts());
        assertThat(AtlasFiles.write(stored)).isEqualTo(file);
        assertThat(ModelInfos.ofCached(file).getName()).isEqualTo("one-qubit");
    }

    @Test
    void aVersionTwoAtlasOpensWholeAndStillMakesGates() throws IOException {
        byte[] file = Files.readAllBytes(Path.of("src/test/resources/version-2/gentle-atlas.egm"));
        assertThat(file[11]).isEqualTo((byte) 2);
        AtlasFiles.Stored stored = AtlasFiles.read(file);
        assertThat(AtlasFiles.write(stored)).isEqualTo(file);
        Goal goal = Goal.of(Gates.parse("h", 2), Goal.Strategy.SINGLE_PASS);
        assertThat(pass(stored, goal).infidelity()).isLessThan(1e-6);
    }

    @Test
    void aCircuitsAtlasGivesTheSamePulsesOnceStored() {
        Device pair = BuiltInDevices.named("flux-pair");
        AtlasFiles.Stored trained = new AtlasFiles.Stored(
                pair, AtlasTraining.trainAny(Plant.exact(pair), Entanglers.CPHASE, 1, fraction -> {}), "lab");
        byte[] file = AtlasFiles.write(trained);
        assertThat(file[11]).isEqualTo((byte) 3);
        AtlasFiles.Stored stored = AtlasFiles.read(file);
        assertThat(AtlasFiles.write(stored)).isEqualTo(file);
        assertThat(ModelInfos.ofCached(file).getName()).isEqualTo("cphase through lab");
        for (double angle = 0.1; angle < 2 * Math.PI; angle += 0.4) {
            Goal goal = Goal.of(Entanglers.CPHASE.gate(angle), Goal.Strategy.SINGLE_PASS)
                    .withVirtualZ();
            assertThat(pass(stored, goal).pulse().samples())
                    .containsExactly(pass(trained, goal).pulse().samples(), within(1e-11));
        }
    }

    private static Iterate pass(AtlasFiles.Stored stored, Goal goal) {
        return new Synthesizer(stored.device())
                .run(goal, Synthesizer.Models.of(stored.atlas().pulses()))
                .best();
    }
}
