package io.echogate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.core.input.Fields;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** The packaged archive, unpacked outside the checkout, and the processes that a test starts from it. */
final class Installation implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(90);

    final Path folder;

    private final Map<Process, Path> logs = new LinkedHashMap<>();

    record Server(Process process, int port, int httpPort) {
        String address() {
            return "127.0.0.1:" + port;
        }

        String page() {
            return "http://127.0.0.1:" + httpPort + "/";
        }
    }

    Installation(Path parent) throws Exception {
        folder = Files.createDirectory(parent.resolve("an installation"));
        output(Map.of(), "tar", "-xzf", System.getProperty("archive"), "--strip-components", "1");
    }

    /** Skips the test with a notice, or fails it where the tools are required. */
    static void need(boolean present, String what) {
        if (!present) {
            assertThat(Boolean.getBoolean("tools.required"))
                    .as("%s is missing", what)
                    .isFalse();
            System.err.println("NOTICE: skipping a test that needs " + what);
            Assumptions.abort("needs " + what);
        }
    }

    static String tool(String name) {
        Optional<Path> found = Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":", -1))
                .map(directory -> Path.of(directory, name))
                .filter(Files::isExecutable)
                .findFirst();
        need(found.isPresent(), name);
        return found.orElseThrow().toString();
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    static void await(Callable<Boolean> condition) throws Exception {
        for (long start = System.nanoTime(); !condition.call(); Thread.sleep(50)) {
            assertThat(Duration.ofNanos(System.nanoTime() - start))
                    .as("the wait for a condition")
                    .isLessThan(PATIENCE);
        }
    }

    Process start(Map<String, String> variables, Object... command) throws IOException {
        Path log = Files.createTempFile(folder, "process", ".log");
        ProcessBuilder builder = new ProcessBuilder(
                        Arrays.stream(command).map(String::valueOf).toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("ECHOGATE_HOME", folder.resolve("home").toString());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().putAll(variables);
        Process process = builder.start();
        logs.put(process, log);
        return process;
    }

    String log(Process process) throws IOException {
        return Files.readString(logs.get(process));
    }

    /** Both output streams of a command that must succeed. */
    String output(Map<String, String> variables, Object... command) throws Exception {
        Process process = start(variables, command);
        assertThat(process.waitFor()).as(log(process)).isZero();
        return log(process);
    }

    Server serve(Map<String, String> variables, int port, int httpPort) throws Exception {
        Process process = start(variables, "bin/echogate", "serve", "--json", "--port", port, "--http-port", httpPort);
        await(() -> log(process).endsWith("\n"));
        Fields line = new Run(0, log(process), "").last();
        return new Server(process, (int) line.number("port"), (int) line.number("http_port"));
    }

    @Override
    public void close() {
        for (Process process : logs.keySet()) {
            List<ProcessHandle> children = process.descendants().toList();
            process.destroyForcibly().onExit().join();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }
}
