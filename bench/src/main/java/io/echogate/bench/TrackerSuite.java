package io.echogate.bench;

import io.echogate.client.EchogateClient;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.math.Statistics;
import io.echogate.core.track.BlockIntegrator;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.Tracker;
import io.echogate.core.track.TrackerTraining;
import io.echogate.core.track.Trajectory;
import io.echogate.core.twin.TwinTracking;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import io.echogate.sim.Scenario;
import io.echogate.v1.CalibrationSetup;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.Experiment;
import io.echogate.v1.TrackSetup;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import reactor.core.publisher.Flux;

/** The tracker beside tuned exact steps and beside its own stages taken step by step, and a fitted twin's stream. */
final class TrackerSuite {
    private static final int BATCH = TrackerStep.BATCH;
    private static final int WARM_UP = 10;
    private static final int ROUNDS = 21;
    private static final double ROUND_SECONDS = 0.04;
    private static final int MESSAGES = 1000;
    private static final Path HOME = Path.of("target", "bench-twin-home");
    private static final String TWIN = "streamed";

    private TrackerSuite() {}

    /** Writes Û and its coordinates for every step. */
    private interface Stream {
        void run(double[] samples, int at, int rows, Trajectory out);
    }

    static void run() {
        for (String name : List.of("transmon", "zz-pair", BuiltInDevices.DEFAULT)) {
            device(BuiltInDevices.named(name));
        }
        try {
            twin();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void device(Device device) {
        ForwardModel model = TrackerTraining.train(device, 1, fraction -> {});
        boolean qubit = device.dimension() == 2;
        Stream tracker = new Tracker(model)::run;
        Stream exact = qubit ? new ExactQubitSteps(device)::run : new BlockIntegrator(device)::run;
        requireAgreement(device, tracker, exact);
        for (int rows : new int[] {BATCH, 1}) {
            DoubleSupplier ours = timing(tracker, device, rows);
            double[][] times = qubit
                    ? Report.interleaved(WARM_UP, ROUNDS, ours, timing(exact, device, rows))
                    : Report.interleaved(
                            WARM_UP,
                            ROUNDS,
                            ours,
                            timing(exact, device, rows),
                            timing(Tracker.stepwise(model, 0)::run, device, rows));
            Report.within(device.name() + " at " + rows + " a call, against exact steps", times[0], times[1], 0);
            if (!qubit) {
                double target = rows == BATCH && device.dimension() == 3 ? 4 : 1;
                Report.faster("  against its stages step by step", times[0], times[2], target);
            }
        }
    }

    /** A baseline that gave other estimates would not be doing the same work. */
    private static void requireAgreement(Device device, Stream tracker, Stream exact) {
        double[] samples = TrackerStep.samples(device);
        Trajectory learned = Trajectory.of(device.dimension(), BATCH);
        Trajectory truth = Trajectory.of(device.dimension(), BATCH);
        tracker.run(samples, 0, BATCH, learned);
        exact.run(samples, 0, BATCH, truth);
        double distance = Math.hypot(
                Statistics.distance(learned.real(), truth.real()), Statistics.distance(learned.imag(), truth.imag()));
        if (!(distance < 1e-3 * Math.sqrt(BATCH))) {
            throw new IllegalStateException("the tracker and the exact steps disagree on " + device.name());
        }
    }

    /** The time of one step. */
    private static DoubleSupplier timing(Stream stream, Device device, int rows) {
        double[] samples = TrackerStep.samples(device);
        Trajectory out = Trajectory.of(device.dimension(), rows);
        int stride = rows * device.channels();
        return () -> {
            long start = System.nanoTime();
            long steps = 0;
            double seconds;
            do {
                for (int at = 0; at < samples.length; at += stride) {
                    stream.run(samples, at, rows, out);
                }
                steps += BATCH;
                seconds = (System.nanoTime() - start) * 1e-9;
            } while (seconds < ROUND_SECONDS);
            return seconds / steps;
        };
    }

    private static void twin() throws IOException {
        Device device = BuiltInDevices.named("transmon");
        // A step's work depends on the device alone, so short experiments will do.
        Lab lab = new Lab(device, Scenario.drawn("hidden", device, 1), 1);
        lab.play(null, null, 150, 400, Lab.SHOTS, 1);
        try (EchogateServer server = new EchogateServer(new ServerOptions(HOME).port(0).httpPort(0));
                EchogateClient client = EchogateClient.connect("127.0.0.1:" + server.port())) {
            client.deleteModel(TWIN).onErrorComplete().block();
            calibrate(client, device, lab);
            TwinTracking tracking = new TwinTracking(lab.fitting().fit());
            double[][] times = Report.interleaved(
                    WARM_UP,
                    ROUNDS,
                    timing(tracking.start()::run, device, BATCH),
                    timing(tracking.startStepwise()::run, device, BATCH),
                    timing(tracking.start()::run, device, 1));
            Report.faster("a fitted transmon twin, against step by step", times[0], times[1], 0);
            Report.faster("  at 1 a call", times[2], times[1], 0);
            rate("  at 256 a call on one core", times[0]);
            double[] samples = TrackerStep.samples(device);
            Flux<?> estimates = client.estimateArrays(
                    TrackSetup.newBuilder().setModel(TWIN).build(),
                    Flux.range(0, MESSAGES).map(n -> samples));
            rate(
                    "  over TCP, by the server's and client's CPU time",
                    Report.interleaved(WARM_UP, ROUNDS / 2, () -> processorSeconds(estimates) / MESSAGES / BATCH)[0]);
        }
    }

    private static void calibrate(EchogateClient client, Device device, Lab lab) {
        List<Experiment> experiments = lab.trials().stream()
                .map(trial -> Experiment.newBuilder()
                        .addAllSamples(Arrays.stream(trial.samples()).boxed().toList())
                        .putAllOutcomes(trial.outcomes())
                        .build())
                .toList();
        client.calibrate(
                        CalibrationSetup.newBuilder()
                                .setName(TWIN)
                                .setDevice(DeviceChoice.newBuilder().setName(device.name()))
                                .build(),
                        experiments)
                .block();
    }

    private static double processorSeconds(Flux<?> work) {
        long before = processorNanos();
        work.blockLast();
        return (processorNanos() - before) * 1e-9;
    }

    private static long processorNanos() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
    }

    private static void rate(String work, double[] stepTimes) {
        double millions = 1e-6 / Statistics.median(stepTimes);
        Report.line(
                work,
                Report.figure(millions) + " million samples a second (" + Report.figure(1e-6 / Statistics.max(stepTimes))
                        + " to " + Report.figure(1e-6 / Statistics.min(stepTimes)) + "), target ≥ 1"
                        + (millions >= 1 ? " met" : " MISSED"));
    }
}
