package io.echogate.bench;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.formats.text.Json;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a further gate costs a user of {@code ./echogate synth --targets FILE --json}: the difference between whole processes with
 * lists of two lengths, whose output is read from a pipe. The JVM's warm-up is part of it.
 *
 * @param peer the baseline's seconds a gate, by rounds
 * @param target the ratio to reach
 */
record TargetLists(Device device, double threshold, double[] peer, double target) {
    private static final int ROUNDS = 3;
    private static final Path HOME = Path.of("target", "bench-home");

    void report(int moderate, int longest) throws IOException {
        List<ComplexMatrix> gates = SynthesisSuite.haar(device.levels(), longest);
        Path one = file(gates.subList(0, 1));
        Path some = file(gates.subList(0, moderate));
        Path all = file(gates);
        seconds(one, "--train");
        double[][] times = Report.interleaved(0, ROUNDS, () -> seconds(one), () -> seconds(some), () -> seconds(all));
        row("the command, gates 2 to " + moderate, times[0], times[1], moderate - 1);
        row("the command, gates " + (moderate + 1) + " to " + longest, times[1], times[2], longest - moderate);
        try (EchogateServer server = new EchogateServer(new ServerOptions(HOME).httpPort(0))) {
            String address = "--server=127.0.0.1:" + server.port();
            seconds(some, address);
            double[][] remote = Report.interleaved(0, 1, () -> seconds(some, address), () -> seconds(all, address));
            row("the same with --server", remote[0], remote[1], longest - moderate);
        }
    }

    private void row(String work, double[] shorter, double[] longer, int further) {
        Report.faster(
                "  " + work + ", against GRAPE",
                IntStream.range(0, shorter.length)
                        .mapToDouble(round -> (longer[round] - shorter[round]) / further)
                        .toArray(),
                peer,
                target);
    }

    private Path file(List<ComplexMatrix> gates) throws IOException {
        Path path = Files.createDirectories(HOME).resolve(device.name() + "-" + gates.size() + ".jsonl");
        return Files.write(path, gates.stream().map(Json::write).toList());
    }

    /** The exit code says whether every target was reached. */
    private double seconds(Path targets, String... options) {
        List<String> words = new ArrayList<>(List.of("./echogate", "synth", "--json", "--device", device.name()));
        words.addAll(List.of("--infidelity", Json.number(threshold), "--targets", targets.toString()));
        words.addAll(List.of(options));
        ProcessBuilder command = new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.DISCARD);
        command.environment().put("ECHOGATE_HOME", HOME.toString());
        return Report.seconds(() -> {
            try {
                Process process = command.start();
                try (InputStream out = process.getInputStream()) {
                    out.transferTo(OutputStream.nullOutputStream());
                }
                if (process.onExit().join().exitValue() != 0) {
                    throw new IOException(String.join(" ", words) + " failed");
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
