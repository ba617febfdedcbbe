package io.echogate.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.TrackerTraining;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A server in a JVM of its own, as {@code serve --shm} runs it, with its dashboard recording. It ends with its parent. */
final class ServerProcess implements AutoCloseable {
    final int port;

    private final Process process;
    private final BufferedReader answers;

    ServerProcess(Path folder) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), ServerProcess.class.getName()));
        command.add(folder.toString());
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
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

    Duration processorTime() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        process.onExit().join();
    }

    public static void main(String[] arguments) throws IOException {
        ForwardModel model = TrackerTraining.train(BuiltInDevices.named(BuiltInDevices.DEFAULT), 1, fraction -> {});
        ServerOptions options = new ServerOptions(TransportSuite.HOME).httpPort(0).sharedMemory(Path.of(arguments[0]));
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
