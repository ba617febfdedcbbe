package io.echogate.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.echogate.client.ClientOptions;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.TrackerTraining;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** A server in a JVM of its own, as {@code serve --shm} runs it, with its dashboard recording. It ends with its parent. */
final class ServerProcess implements AutoCloseable {
    final int port;

    private final Path folder;
    private final Process process;
    private final BufferedReader answers;

    ServerProcess() throws IOException {
        Path memory = Path.of("/dev/shm");
        folder = Files.isWritable(memory)
                ? Files.createTempDirectory(memory, "echogate-bench")
                : Files.createTempDirectory("echogate-bench");
        process = Jvm.running(ServerProcess.class, folder.toString()).start();
        answers = process.inputReader(UTF_8);
        port = Integer.parseInt(answer());
    }

    private String answer() throws IOException {
        String line = answers.readLine();
        if (line == null) {
            throw new IOException("the server's process has ended");
        }
        return line;
    }

    /** The time of a step with no transport, in that same JVM, since compiled code differs a little from one to the next. */
    double inProcess() {
        try {
            process.getOutputStream().write('\n');
            process.getOutputStream().flush();
            return Double.parseDouble(answer());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    ClientOptions address() {
        return new ClientOptions("127.0.0.1:" + port);
    }

    Duration processorTime() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        process.onExit().join();
        Files.delete(folder);
    }

    public static void main(String[] arguments) throws IOException {
        ForwardModel model = TrackerTraining.train(BuiltInDevices.named(BuiltInDevices.DEFAULT), 1, fraction -> {});
        ServerOptions options =
                new ServerOptions(TransportSuite.HOME).httpPort(0).sharedMemory(Path.of(arguments[0]));
        try (EchogateServer server = new EchogateServer(options);
                BufferedReader questions = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
            System.out.println(server.port());
            while (questions.readLine() != null) {
                System.out.println(TransportSuite.inProcess(model));
            }
        }
        System.exit(0);
    }
}
