package io.echogate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.client.EchogateClient;
import io.echogate.v1.HardwareChoice;
import io.echogate.v1.TrackSetup;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

class FaultIT extends Installed {
    private static final int MESSAGES = 1800;
    private static final TrackSetup NOISY = TrackSetup.newBuilder()
            .setHardware(HardwareChoice.newBuilder().setName("coarse"))
            .setNoiseSeed(3)
            .build();

    private static Flux<double[]> samples(int from, int to) {
        return Flux.range(from, to - from)
                .map(n -> new Random(n).doubles(3 * 40, -4, 4).toArray());
    }

    /** A hash of every bit of every estimate. The fault runs once, in mid-stream. */
    private static Mono<List<Integer>> track(EchogateClient client, Runnable fault) {
        return track(client, samples(0, MESSAGES), fault);
    }

    private static Mono<List<Integer>> track(EchogateClient client, Flux<double[]> samples, Runnable fault) {
        return client.estimates(NOISY, samples)
                .index()
                .map(numbered -> {
                    if (numbered.getT1() == MESSAGES / 3) {
                        fault.run();
                    }
                    return Arrays.hashCode(numbered.getT2().toByteArray());
                })
                .collectList();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aStreamSurvivesItsServerBitForBit(boolean killed) throws Exception {
        Installation.Server first = installation.serve(Map.of(), 0, 0);
        try (EchogateClient client = EchogateClient.connect(first.address())) {
            List<Integer> undisturbed = track(client, () -> {}).block(Installation.PATIENCE);
            var disturbed = track(client, killed ? first.process()::destroyForcibly : first.process()::destroy)
                    .toFuture();
            assertThat(first.process().waitFor()).isEqualTo(killed ? 137 : 0);
            installation.serve(Map.of(), first.port(), 0);
            assertThat(disturbed.get()).hasSize(MESSAGES).isEqualTo(undisturbed);
        }
    }

    @Test
    void noEstimateIsLostWhenAReplicaBehindTheProxyDies() throws Exception {
        String nginx = Installation.tool("nginx");
        Installation.Server doomed = installation.serve(Map.of(), 0, 0);
        Installation.Server survivor = installation.serve(Map.of(), 0, 0);
        String proxy = "127.0.0.1:" + Installation.freePort();
        Path configuration = Files.writeString(
                installation.folder.resolve("nginx.conf"),
                Files.readString(Path.of("../deploy/nginx.conf"))
                        .replace("127.0.0.1:50051", proxy)
                        .replace("127.0.0.1:50052", doomed.address())
                        .replace("127.0.0.1:50053", survivor.address()));
        installation.start(
                Map.of(),
                nginx,
                "-p",
                installation.folder,
                "-c",
                configuration,
                "-g",
                "daemon off; master_process off;");
        try (EchogateClient client = EchogateClient.connect(proxy);
                EchogateClient direct = EchogateClient.connect(doomed.address())) {
            List<Integer> undisturbed = track(direct, () -> {}).block(Installation.PATIENCE);
            Installation.await(() -> client.devices().onErrorComplete().block() != null);
            // No stream can finish before the kill. Some may not yet have had an answer by then.
            Sinks.Empty<double[]> killed = Sinks.empty();
            Flux<double[]> samples =
                    Flux.concat(samples(0, MESSAGES - 100), killed.asMono(), samples(MESSAGES - 100, MESSAGES));
            var streams = Flux.range(0, 6)
                    .flatMap(n -> track(client, samples, () -> {}))
                    .collectList()
                    .toFuture();
            Installation.await(() -> direct.streams().block().stream().anyMatch(stream -> stream.getSteps() > 1000));
            doomed.process().destroyForcibly().waitFor();
            killed.tryEmitEmpty().orThrow();
            assertThat(streams.get()).hasSize(6).containsOnly(undisturbed);
        }
    }

    @Test
    void aSignalEndsTheServerWithADashboardOpen() throws Exception {
        Installation.Server server = installation.serve(Map.of(), 0, 0);
        try (BufferedReader feed = new BufferedReader(new InputStreamReader(
                URI.create(server.page() + "api/streams").toURL().openStream(), UTF_8))) {
            assertThat(feed.readLine()).isEqualTo("event: streams");
            server.process().destroy();
            // Running out of the grace period would exit with 130.
            assertThat(server.process().waitFor()).isZero();
        }
    }
}
