package io.echogate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.echogate.client.ClientOptions;
import io.echogate.client.EchogateClient;
import io.echogate.client.SharedMemory;
import io.echogate.client.SharedTrack;
import io.echogate.formats.Messages;
import io.echogate.v1.Estimates;
import io.echogate.v1.Mark;
import io.echogate.v1.TrackSetup;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

/** Shared memory between real processes, with the C example as the rig. */
class SharedMemoryIT extends Installed {
    private static final Map<String, String> TOKEN = Map.of("ECHOGATE_TOKEN", "secret");
    private static final long ENDLESS = 2_000_000_000;

    private Path folder() {
        return installation.folder.resolve("shm");
    }

    private Installation.Server serve() throws Exception {
        return installation.serve(Map.of("ECHOGATE_TOKEN", "secret", "ECHOGATE_SHM", folder().toString()), 0, 0);
    }

    private List<String> streamFiles() {
        return Stream.of(folder().toFile().list())
                .filter(name -> !name.endsWith(".lock"))
                .toList();
    }

    private static void killAndSeeWithinASecond(Process process, Callable<Boolean> noticed) throws Exception {
        process.destroyForcibly().waitFor();
        long start = System.nanoTime();
        Installation.await(noticed);
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(Duration.ofSeconds(1));
    }

    @Test
    void theCExampleGetsGrpcsBitsAndEachSideSeesTheOtherDie() throws Exception {
        String compiler = Installation.tool("cc");
        installation.output(
                Map.of(),
                compiler,
                "-std=c11",
                "-O2",
                "-Wall",
                "-Wextra",
                "-Wpedantic",
                "-Werror",
                "-o",
                "rig",
                "examples/c/rig.c");
        Path rig = installation.folder.resolve("rig");
        Installation.Server server = serve();
        ClientOptions address = new ClientOptions(server.address()).token("secret");
        try (EchogateClient client = EchogateClient.connect(address)) {
            // Both rings go round several times.
            String output = installation.output(TOKEN, rig, folder(), 40);
            assertThat(output).contains("tracked 4000 steps", "chance of a flip: 1.000000", "round trip: median");
            Estimates last = lastOfXGates(client, 40);
            for (int entry = 0; entry < 4; entry++) {
                String name = "U" + entry / 2 + entry % 2;
                assertThat(Stream.of(name + " (\\S+)", name + " \\S+ (\\S+)")
                                .map(part -> Double.valueOf(
                                        Matches.found(part, output).get(0))))
                        .containsExactly(last.getUnitaryReal(99 * 4 + entry), last.getUnitaryImag(99 * 4 + entry));
            }
            assertThat(streamFiles()).isEmpty();

            Process stranger = installation.start(Map.of("ECHOGATE_TOKEN", "guess"), rig, folder());
            assertThat(stranger.waitFor()).isEqualTo(1);
            assertThat(installation.log(stranger)).contains("the bearer token is missing or wrong");

            Process doomed = startBusy(client, rig);
            killAndSeeWithinASecond(doomed, () -> streamFiles().isEmpty());
            assertThat(client.streams().block()).isEmpty();

            Process survivor = startBusy(client, rig);
            try (SharedTrack idle = SharedMemory.offeredBy(address).open(TrackSetup.getDefaultInstance())) {
                killAndSeeWithinASecond(
                        server.process(),
                        () -> !survivor.isAlive() && folder().toFile().list().length == 0);
                assertThat(installation.log(survivor)).contains("no server is there");
                idle.send(1, 2, 3);
                assertThatThrownBy(idle::take).hasMessageContaining("UNAVAILABLE: lost the server at");
            }
        }
    }

    private Process startBusy(EchogateClient client, Path rig) throws Exception {
        Process process = installation.start(TOKEN, rig, folder(), ENDLESS);
        Installation.await(() -> client.streams().block().stream().anyMatch(stream -> stream.getSteps() > 100));
        return process;
    }

    private static Estimates lastOfXGates(EchogateClient client, int gates) {
        double[] samples = new double[300];
        for (int at = 0; at < samples.length; at += 3) {
            samples[at] = Math.PI / 2;
            samples[at + 2] = -1;
        }
        var gate = Messages.samples(samples, 0, samples.length)
                .setMark(Mark.newBuilder().setLabel("x"));
        return client.track(
                        TrackSetup.getDefaultInstance(), Flux.range(0, gates).map(n -> gate.build()))
                .blockLast()
                .getEstimates();
    }

    @Test
    void aNewServerClearsUpAfterAKilledOneAndHilSaysThatItLostIt() throws Exception {
        Installation.Server first = serve();
        Process rival =
                installation.start(Map.of(), "bin/echogate", "serve", "--port", 0, "--http-port", 0, "--shm", folder());
        Process frozen = slowHil(first);
        Process waiting = slowHil(first);
        assertThat(rival.waitFor()).isEqualTo(Main.BAD_INPUT);
        assertThat(installation.log(rival)).contains("another server is using it");
        try (EchogateClient client = EchogateClient.connect(new ClientOptions(first.address()).token("secret"))) {
            Installation.await(() -> client.streams().block().size() == 2);
        }
        // A client that is only paused keeps its stream, and is in no state to clear up after itself.
        installation.output(Map.of(), "bash", "-c", "kill -STOP " + frozen.pid());
        Thread.sleep(300);
        assertThat(streamFiles()).hasSize(2);
        killAndSeeWithinASecond(first.process(), () -> installation.log(waiting).contains("lost the server at"));
        assertThat(waiting.waitFor()).isEqualTo(Main.FAILURE);
        frozen.destroyForcibly().waitFor();
        assertThat(streamFiles()).hasSize(1);

        Installation.Server second = serve();
        assertThat(streamFiles()).isEmpty();
        second.process().destroy();
        assertThat(second.process().waitFor()).isZero();
        assertThat(folder()).isEmptyDirectory();
    }

    private Process slowHil(Installation.Server server) throws Exception {
        return installation.start(
                TOKEN,
                "bin/echogate",
                "hil",
                "--gates",
                "x",
                "--rate",
                0.1,
                "--transport",
                "shm",
                "--server",
                server.address());
    }
}
