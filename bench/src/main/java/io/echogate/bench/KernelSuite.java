package io.echogate.bench;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.Tracker;
import io.echogate.core.track.TrackerTraining;
import io.echogate.formats.text.Json;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** The steps, under JMH. */
final class KernelSuite {
    private static final int ROUNDS = 5;
    private static final String QUBIT = BuiltInDevices.DEFAULT;

    private KernelSuite() {}

    /** One fork for each round, because a step's time depends on where the JVM happens to place its arrays. */
    private static DoubleSupplier fork(String method, String parameter, Consumer<ChainedOptionsBuilder> variant) {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include("Step\\." + method + "$")
                .param(Character.isDigit(parameter.charAt(0)) ? "shape" : "name", parameter)
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.SECONDS)
                .forks(1)
                .warmupIterations(3)
                .warmupTime(TimeValue.milliseconds(400))
                .measurementIterations(1)
                .measurementTime(TimeValue.milliseconds(500))
                .shouldFailOnError(true)
                .output("target/jmh.log");
        variant.accept(options);
        return () -> {
            try {
                return new Runner(options.build())
                        .runSingle()
                        .getPrimaryResult()
                        .getScore();
            } catch (RunnerException e) {
                throw new IllegalStateException("JMH failed; see target/jmh.log", e);
            }
        };
    }

    private static DoubleSupplier fork(String method, String parameter) {
        return fork(method, parameter, options -> {});
    }

    static void beside() throws ReflectiveOperationException {
        double peak = Class.forName("io.echogate.bench.MultiplyAddPeak")
                .asSubclass(DoubleSupplier.class)
                .getDeclaredConstructor()
                .newInstance()
                .getAsDouble();
        for (int[] row : new int[][] {{64, 64, 10}, {256, 256, 6}, {1000, 10, 5}}) {
            String shape = row[0] + "x" + row[1];
            double[][] times = Report.interleaved(0, ROUNDS, fork("echogate", shape), fork("ejml", shape));
            double[] ours = times[0];
            Report.faster(
                    (row[0] == row[1] ? "dense" : "sparse") + " step, R=" + row[0] + ", against EJML",
                    ours,
                    times[1],
                    row[2]);
            double products = row[0] * (row[1] + 3.0) + 3 * (row[0] + Math.min(100, row[0]) + 4);
            Report.line(
                    "  its matrix products, as a share of the peak",
                    Report.figure(100 * products / Statistics.median(ours) / peak) + "% of " + Report.figure(peak / 1e9)
                            + " billion multiply-adds a second");
        }
        Tracker tracker = new Tracker(TrackerTraining.train(BuiltInDevices.named(QUBIT), 1, fraction -> {}));
        double[] samples = new Random(1).doubles(3 * 20_480, -3, 3).toArray();
        tracker.play(samples);
        Object job = job(tracker, samples);
        double[][] steps = Report.interleaved(
                0,
                ROUNDS,
                fork("tracker", QUBIT),
                () -> Statistics.mean(Peer.run("numpy_peer.py", "steps", job)),
                fork("singly", QUBIT),
                () -> Statistics.mean(Peer.run("numpy_peer.py", "batches", job)));
        Report.faster("tracker at 256 a call, against NumPy's step loop", steps[0], steps[1], 40);
        Report.faster("  against NumPy at 256 a call", steps[0], steps[3], 40);
        Report.faster("  one a call, against NumPy's step loop", steps[2], steps[1], 40);
        IntStream.range(0, 200).forEach(lap -> tracker.play(samples));
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        tracker.play(samples);
        long allocated = threads.getCurrentThreadAllocatedBytes() - before;
        Report.line("  allocated in 20,480 steps", allocated + " bytes");
    }

    /** The weights in the order (r, u, 1, r²), with an entry of the result for the peer to check itself against. */
    private static Object job(Tracker tracker, double[] samples) {
        ForwardModel model = tracker.model();
        Reservoir reservoir = model.reservoir();
        double[][] recurrence = reservoir.recurrence().rows();
        int size = reservoir.size();
        List<double[]> drive = IntStream.range(0, size)
                .mapToObj(i -> DoubleStream.concat(
                                Arrays.stream(recurrence[i]),
                                DoubleStream.of(
                                        reservoir.input()[0][i],
                                        reservoir.input()[1][i],
                                        reservoir.input()[2][i],
                                        reservoir.bias()[i]))
                        .toArray())
                .toList();
        List<double[]> readout = Arrays.stream(model.readout().weights())
                .map(row -> Stream.of(
                                Arrays.stream(row, 0, size),
                                Arrays.stream(row, 2 * size, row.length),
                                Arrays.stream(row, size, 2 * size))
                        .flatMapToDouble(part -> part)
                        .toArray())
                .toList();
        return Json.object(
                "rounds",
                3,
                "batch",
                TrackerStep.BATCH,
                "drive",
                drive,
                "readout",
                readout,
                "start",
                model.startState(),
                "half_drift",
                model.device()
                        .drift()
                        .traceless()
                        .times(0, -model.device().dt() / 2)
                        .exp(),
                "gain",
                reservoir.inputGain(),
                "samples",
                Json.rows(samples, 3),
                "corner",
                tracker.unitary().real(0, 0));
    }

    /** OTHER_JAVA names a second JVM's executable. */
    static void variants() {
        String other = System.getenv("OTHER_JAVA");
        for (String[] work :
                new String[][] {{"echogate", "64x64", "dense step, R=64"}, {"tracker", QUBIT, "tracker"}}) {
            double[][] times = Report.interleaved(
                    0,
                    3,
                    fork(work[0], work[1]),
                    fork(work[0], work[1], options -> options.jvmArgsAppend("-Dechogate.kernels=scalar")),
                    fork(
                            work[0],
                            work[1],
                            options -> options.jvmArgsAppend("-XX:+IgnoreUnrecognizedVMOptions", "-XX:UseAVX=2")),
                    other == null ? () -> Double.NaN : fork(work[0], work[1], options -> options.jvm(other)));
            List<String> rivals = List.of("scalar kernels", "AVX2 only", "OTHER_JAVA");
            for (int rival = 0; rival < rivals.size(); rival++) {
                Report.faster(work[2] + ", against " + rivals.get(rival), times[0], times[rival + 1], 0);
            }
        }
    }
}
