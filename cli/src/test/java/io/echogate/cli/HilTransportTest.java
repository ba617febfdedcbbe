package io.echogate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HilTransportTest {
    @ParameterizedTest
    @ValueSource(strings = {"--batch 1", "--batch 7 --rate 1e6 --hardware coarse"})
    void recordsTheSameStepsOverEitherTransport(String options, @TempDir Path folder) throws IOException {
        ServerOptions offering = new ServerOptions(Run.HOME).token("secret").sharedMemory(folder.resolve("shm"));
        List<List<String>> records = new ArrayList<>();
        try (EchogateServer server = new EchogateServer(offering)) {
            for (String transport : List.of("tcp", "shm")) {
                Path record = folder.resolve(transport + ".csv");
                String words = "hil --json --gates h,x --repeat 3 --token secret " + options + " --transport "
                        + transport + " --server 127.0.0.1:" + server.port() + " --record";
                Run run = Run.of(Stream.concat(Stream.of(words.split(" ", -1)), Stream.of(record))
                                .toArray())
                        .succeeded();
                assertThat(run.lines().get(0).number("gates")).isEqualTo(6);
                assertThat(run.lines().get(0).number("latency_p50")).isPositive();
                List<String> lines = Files.readAllLines(record);
                assertThat(lines.get(0)).contains("latency");
                records.add(lines.stream()
                        .map(line -> line.substring(0, line.lastIndexOf(',')))
                        .toList());
            }
        }
        assertThat(records.get(1)).hasSizeGreaterThan(600).isEqualTo(records.get(0));
        assertThat(folder.resolve("shm")).isEmptyDirectory();
    }

    @Test
    void saysWhatIsMissing() throws IOException {
        refuses(Run.of("hil", "--transport", "udp"), "--transport: expected tcp or shm");
        refuses(Run.of("hil", "--transport", "shm"), "--transport shm needs --server");
        try (EchogateServer server = new EchogateServer(new ServerOptions(Run.HOME))) {
            refuses(
                    Run.of("hil", "--transport", "shm", "--server", "127.0.0.1:" + server.port()),
                    "the server offers no shared memory; start it with 'echogate serve --shm PATH'");
        }
    }

    @Test
    void serveRefusesAFileAsItsFolder(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("notes"), "mine");
        refuses(Run.of("serve", "--port", 0, "--http-port", 0, "--shm", file), "it is not a folder");
        assertThat(file).hasContent("mine");
    }

    private static void refuses(Run run, String words) {
        assertThat(run.code()).isEqualTo(Main.BAD_INPUT);
        assertThat(run.err()).contains(words).hasLineCount(1);
    }
}
