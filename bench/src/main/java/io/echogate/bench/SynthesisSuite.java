package io.echogate.bench;

import io.echogate.core.atlas.Atlas;
import io.echogate.core.atlas.AtlasTraining;
import io.echogate.core.atlas.GateFamily;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.formats.text.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Synthesis to an infidelity of 1e-8. */
final class SynthesisSuite {
    private static final double THRESHOLD = 1e-8;
    private static final int ROUNDS = 5;

    private SynthesisSuite() {}

    static List<ComplexMatrix> haar(int size, int count) {
        Random random = new Random(5);
        return Stream.generate(() -> ComplexMatrix.haar(size, random))
                .limit(count)
                .toList();
    }

    /** The mean seconds a gate, over at least a quarter of a second. */
    private static DoubleSupplier timer(Device device, List<ComplexMatrix> gates, @Nullable Atlas atlas) {
        Synthesizer synthesizer = new Synthesizer(device);
        return () -> {
            double total = 0;
            int laps = 0;
            for (; total < 0.25; laps++) {
                total += Report.seconds(() -> gates.forEach(gate -> {
                    if (!synthesizer
                            .run(
                                    Goal.of(gate, Goal.Strategy.HYBRID).withInfidelity(THRESHOLD),
                                    Synthesizer.Models.of(atlas))
                            .reached()) {
                        throw new IllegalStateException("a gate was not reached on " + device.name());
                    }
                }));
            }
            return total / laps / gates.size();
        };
    }

    /** Gates that the device's first atlas covers: Haar gates of a qubit, or fsim gates of a pair. */
    static List<ComplexMatrix> learnable(Device device, int count) {
        Random random = new Random(6);
        return device.levels() == 2
                ? haar(2, count)
                : Stream.generate(() -> Gates.fsim(7 * random.nextDouble(), 7 * random.nextDouble()))
                        .limit(count)
                        .toList();
    }

    static Atlas atlas(Device device) {
        return AtlasTraining.train(device, GateFamily.of(device).get(0), 1, fraction -> {});
    }

    private static Object job(Device device, List<ComplexMatrix> gates) {
        return Json.object(
                "drift",
                device.drift(),
                "controls",
                device.controls().stream().map(Device.Control::operator).toList(),
                "limit",
                device.channelLimits()[0],
                "steps",
                device.shape().steps(),
                "duration",
                device.shape().duration(),
                "infidelity",
                THRESHOLD,
                "gates",
                gates);
    }

    /** A peer's mean seconds a gate in each round; none if it cannot run. Its first gate is its warm-up. */
    private static double[] peer(String script, Device device, int gatesARound) {
        double[] each = Peer.run(script, "", job(device, haar(device.levels(), 1 + ROUNDS * gatesARound)));
        return IntStream.range(0, each.length / gatesARound)
                .mapToDouble(round -> Statistics.mean(
                        Arrays.copyOfRange(each, 1 + round * gatesARound, 1 + (round + 1) * gatesARound)))
                .toArray();
    }

    /** In process, and then as a user gets it. */
    static void beside() throws IOException {
        for (String name : List.of("xy-qubit", "zz-pair")) {
            Device device = BuiltInDevices.named(name);
            boolean qubit = device.levels() == 2;
            List<ComplexMatrix> gates = haar(device.levels(), qubit ? 1000 : 200);
            double[] ours = Report.interleaved(3, ROUNDS, timer(device, gates, qubit ? atlas(device) : null))[0];
            double[] grape = peer("grape_peer.py", device, qubit ? 40 : 15);
            Report.faster("a Haar gate on " + name + ", in process, against GRAPE", ours, grape, 0);
            Report.faster("  against QuTiP", ours, peer("qutip_peer.py", device, 2), 0);
            if (qubit) {
                new TargetLists(device, THRESHOLD, grape, 100).report(3000, 60_000);
            } else {
                new TargetLists(device, THRESHOLD, grape, 15).report(300, 3000);
            }
        }
        DoubleSupplier toffoli = timer(BuiltInDevices.named("zz-chain"), List.of(Gates.parse("toffoli", 8)), null);
        Report.line("toffoli on zz-chain", Report.time(Statistics.median(Report.interleaved(2, ROUNDS, toffoli)[0])));
        wholeProcess();
    }

    private static void wholeProcess() {
        ProcessBuilder command = new ProcessBuilder("./echogate", "synth", "h")
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        command.environment().put("ECHOGATE_HOME", TransportSuite.HOME.toString());
        Object job = job(BuiltInDevices.named(BuiltInDevices.DEFAULT), List.of(Gates.parse("h", 2)));
        AtomicBoolean peerRan = new AtomicBoolean();
        double[][] times = Report.interleaved(
                1,
                3,
                () -> Report.seconds(() -> {
                    try {
                        if (command.start().onExit().join().exitValue() != 0) {
                            throw new IOException("./echogate synth h failed");
                        }
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }),
                () -> Report.seconds(() -> peerRan.set(Peer.run("qutip_peer.py", "", job).length > 0)));
        Report.faster(
                "./echogate synth h, against Python with QuTiP", times[0], peerRan.get() ? times[1] : new double[0], 1);
    }
}
