package io.echogate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.client.EchogateClient;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.math.Statistics;
import io.echogate.formats.Messages;
import io.echogate.server.EmbeddedServer;
import io.echogate.server.ServerOptions;
import io.echogate.sim.HiddenDevice;
import io.echogate.sim.Scenario;
import io.echogate.v1.CalibrationSetup;
import io.echogate.v1.DesignExperimentsRequest;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.Strategy;
import io.echogate.v1.SynthesizeManyResponse;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.echogate.v1.Target;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Flux;

/** An atlas that is trained through a twin, judged on the hidden device. */
class TwinAtlasIT {
    private static final Device TRANSMON = BuiltInDevices.named("transmon");
    private static final DeviceChoice CHOICE =
            DeviceChoice.newBuilder().setName("transmon").build();

    private final HiddenDevice hidden = new HiddenDevice(TRANSMON, Scenario.drawn("hidden", TRANSMON, 0), 0);
    private final Random random = new Random(1);
    private final List<String> gates = Stream.generate(() -> "u3(" + 3 * random.nextDouble() + ", "
                    + 6 * random.nextDouble() + ", " + 6 * random.nextDouble() + ")")
            .limit(20)
            .toList();

    @Test
    void streamedAnglesGetCalibratedPulsesInOnePass(@TempDir Path home) throws IOException {
        SynthesizeRequest single = SynthesizeRequest.newBuilder()
                .setModel("lab")
                .setStrategy(Strategy.STRATEGY_SINGLE_PASS)
                .setNoBudget(true)
                .build();
        List<SynthesizeResponse> passes;
        try (EmbeddedServer server = new EmbeddedServer(new ServerOptions(home))) {
            EchogateClient client = EchogateClient.over(server.channel());
            calibrate(client);
            passes = results(client, single);
            assertThat(passes).allMatch(pass -> pass.getTwin().equals("lab") && pass.getIterations() == 0);
            double expected = Statistics.median(passes.stream()
                    .mapToDouble(SynthesizeResponse::getExpectedInfidelity)
                    .toArray());
            double uncalibrated = trueError(results(
                    client, SynthesizeRequest.newBuilder().setDevice(CHOICE).build()));
            assertThat(trueError(passes)).isLessThan(5 * expected).isLessThan(uncalibrated / 10);
        }
        try (EmbeddedServer restarted = new EmbeddedServer(new ServerOptions(home))) {
            // The hybrid strategy trains nothing for so few targets, so a quick answer comes from the file.
            List<SynthesizeResponse> hybrid = results(
                    EchogateClient.over(restarted.channel()),
                    single.toBuilder().clearStrategy().build());
            assertThat(hybrid).allMatch(SynthesizeResponse::getReached);
            assertThat(Statistics.median(hybrid.stream()
                            .mapToDouble(SynthesizeResponse::getIterations)
                            .toArray()))
                    .isLessThanOrEqualTo(1);
        }
    }

    private void calibrate(EchogateClient client) {
        DesignExperimentsRequest design = DesignExperimentsRequest.newBuilder()
                .setDevice(CHOICE)
                .setDesign(DesignExperimentsRequest.Design.DESIGN_SEQUENCES)
                .setLongest(400)
                .setCount(150)
                .build();
        client.calibrate(
                        CalibrationSetup.newBuilder()
                                .setName("lab")
                                .setDevice(CHOICE)
                                .build(),
                        client.experiments(design).collectList().block().stream()
                                .map(empty -> empty.toBuilder()
                                        .putAllOutcomes(hidden.counts(Messages.array(empty.getSamplesList()), 2000))
                                        .build())
                                .toList())
                .block();
    }

    private List<SynthesizeResponse> results(EchogateClient client, SynthesizeRequest setup) {
        return client.synthesizeMany(
                        setup,
                        Flux.fromIterable(gates)
                                .map(gate -> List.of(
                                        Target.newBuilder().setGate(gate).build())))
                .flatMapIterable(SynthesizeManyResponse::getResultsList)
                .collectList()
                .block();
    }

    private double trueError(List<SynthesizeResponse> results) {
        return Statistics.median(hidden.eachBackToBack(
                IntStream.range(0, gates.size())
                        .mapToObj(n -> new HiddenDevice.Gate(
                                Gates.parse(gates.get(n), 2),
                                Messages.array(results.get(n).getPulse().getSamplesList())))
                        .toList(),
                HiddenDevice.Axes.FREE));
    }
}
