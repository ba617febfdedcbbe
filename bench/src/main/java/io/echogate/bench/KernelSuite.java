package io.echogate.bench;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.forward.ForwardModel;
import io.echogate.core.forward.Tracker;
import io.echogate.core.forward.TrackerTraining;
import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.formats.Json;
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

    private static double[] measure(String method, String parameter, Consumer<ChainedOptionsBuilder> variant)
            throws RunnerException {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include("Step\\." + method + "$")
                .param(Character.isDigit(parameter.charAt(0)) ? "shape" : "name", parameter)
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.SECONDS)
                .forks(1)
                .warmupIterations(4)
                .warmupTime(TimeValue.milliseconds(500))
                .measurementIterations(ROUNDS)
                .measurementTime(TimeValue.milliseconds(400))
                .shouldFailOnError(true)
                .output("target/jmh.log");
        variant.accept(options);
        return new Runner(options.build())
                .runSingle().getAggregatedResult().getIterationResults().stream()
                        .mapToDouble(iteration -> iteration.getPrimaryResult().getScore())
                        .toArray();
    }

    private static double[] measure(String method, String parameter) throws RunnerException {
        return measure(method, parameter, options -> {});
    }

    static void beside() throws RunnerException, ReflectiveOperationException {
        double peak = Class.forName("io.echogate.bench.MultiplyAddPeak")
                .asSubclass(DoubleSupplier.class)
                .getDeclaredConstructor()
                .newInstance()
                .getAsDouble();
        for (int[] row : new int[][] {{64, 64, 10}, {256, 256, 6}, {1000, 10, 5}}) {
            String shape = row[0] + "x" + row[1];
            double[] ours = measure("echogate", shape);
            Report.faster(
                    (row[0] == row[1] ? "dense" : "sparse") + " step, R=" + row[0] + ", against EJML",
                    ours,
                    measure("ejml", shape),
                    row[2]);
            double products = row[0] * (row[1] + 3.0) + 3 * (row[0] + Math.min(100, row[0]) + 4);
            Report.line(
                    "  its matrix products, as a share of the peak",
                    Report.figure(100 * products / Statistics.median(ours) / peak) + "% of " + Report.figure(peak / 1e9)
                            + " billion multiply-adds a second");
        }
        Tracker tracker = new Tracker(TrackerTraining.train(BuiltInDevices.named(QUBIT), 1, fraction -> {}));
        double[] samples = new Random(1).doubles(3 * 20_000, -3, 3).toArray();
        tracker.play(samples);
        double[] ours = measure("tracker", QUBIT);
        Report.faster(
                "tracker's whole step, against NumPy",
                ours,
                Peer.run("numpy_peer.py", "track", job(tracker, samples)),
                40);
        IntStream.range(0, 200).forEach(lap -> tracker.play(samples));
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        tracker.play(samples);
        long allocated = threads.getCurrentThreadAllocatedBytes() - before;
        Report.line("  allocated in 20,000 steps", allocated + " bytes");
        for (String device : List.of(QUBIT, "transmon", "zz-pair")) {
            Report.within(
                    "tracker against exact integration, " + device,
                    device.equals(QUBIT) ? ours : measure("tracker", device),
                    measure("exact", device),
                    0);
        }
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
                ROUNDS,
                "drive",
                drive,
                "readout",
                readout,
                "start",
                model.startState(),
                "gain",
                reservoir.inputGain(),
                "samples",
                Json.rows(samples, 3),
                "corner",
                tracker.unitary().real(0, 0));
    }

    /** OTHER_JAVA names a second JVM's executable. */
    static void variants() throws RunnerException {
        String other = System.getenv("OTHER_JAVA");
        for (String[] work :
                new String[][] {{"echogate", "64x64", "dense step, R=64"}, {"tracker", QUBIT, "tracker"}}) {
            double[] usual = measure(work[0], work[1]);
            Report.faster(
                    work[2] + ", against scalar kernels",
                    usual,
                    measure(work[0], work[1], options -> options.jvmArgsAppend("-Dechogate.kernels=scalar")),
                    0);
            Report.faster(
                    work[2] + ", against AVX2 only",
                    usual,
                    measure(
                            work[0],
                            work[1],
                            options -> options.jvmArgsAppend("-XX:+IgnoreUnrecognizedVMOptions", "-XX:UseAVX=2")),
                    0);
            Report.faster(
                    work[2] + ", against OTHER_JAVA",
                    usual,
                    other == null ? new double[0] : measure(work[0], work[1], options -> options.jvm(other)),
                    0);
        }
    }
}
