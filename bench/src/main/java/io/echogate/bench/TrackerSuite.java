package io.echogate.bench;

import io.echogate.client.EchogateClient;
import io.echogate.client.SharedMemory;
import io.echogate.client.SharedTrack;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.math.Statistics;
import io.echogate.core.track.BlockIntegrator;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.Tracker;
import io.echogate.core.track.TrackerTraining;
import io.echogate.core.track.Trajectory;
import io.echogate.core.twin.TwinTracking;
import io.echogate.sim.Scenario;
import io.echogate.v1.CalibrationSetup;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.Experiment;
import io.echogate.v1.TrackSetup;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import reactor.core.publisher.Flux;

/** The tracker beside tuned exact steps and beside its own stages taken step by step, and a fitted twin's stream. */
final class TrackerSuite {
    private static final int BATCH = TrackerStep.BATCH;
    private static final int WARM_UP = 10;
    private static final int MOST_WARM_UP = 250;
    private static final int ROUNDS = 21;
    private static final double ROUND_SECONDS = 0.04;
    private static final int MESSAGES = 1000;
    private static final String TWIN = "streamed-twin";

    private TrackerSuite() {}

    /** Writes Û and its coordinates for every step. */
    private interface Stream {
        void run(double[] samples, int at, int rows, Trajectory out);
    }

    /** Each in a new JVM, since code that was compiled for one device is slower on the next. */
    static void run() throws IOException {
        for (String name : List.of(BuiltInDevices.DEFAULT, "transmon", "zz-pair", TWIN)) {
            Process process = Jvm.running(TrackerSuite.class, name)
                    .redirectOutput(ProcessBuilder.Redirect.INHERIT)
                    .start();
            if (process.onExit().join().exitValue() != 0) {
                throw new IllegalStateException("the tracker's benchmark failed on " + name);
            }
        }
    }

    public static void main(String[] arguments) throws IOException {
        if (arguments[0].equals(TWIN)) {
            twin();
        } else {
            device(BuiltInDevices.named(arguments[0]));
        }
        System.exit(0);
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
        return compiled(() -> {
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
        });
    }

    /** Vectors are objects until the JIT has compiled a step, so this runs the work until it allocates nothing. */
    private static DoubleSupplier compiled(DoubleSupplier work) {
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        for (int round = 0; round < MOST_WARM_UP; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            double unused = work.getAsDouble();
            if (threads.getCurrentThreadAllocatedBytes() == before) {
                return work;
            }
        }
        Report.line("one of the next steps", "STILL ALLOCATES");
        return work;
    }

    private static void twin() throws IOException {
        Device device = BuiltInDevices.named("transmon");
        // A step's work depends on the device alone, so short experiments will do.
        Lab lab = new Lab(device, Scenario.drawn("hidden", device, 1), 1);
        lab.play(null, null, 150, 400, Lab.SHOTS, 1);
        TwinTracking tracking = new TwinTracking(lab.fitting().fit());
        double[][] times = Report.interleaved(
                WARM_UP,
                ROUNDS,
                timing(tracking.start()::run, device, BATCH),
                timing(tracking.startStepwise()::run, device, BATCH),
                timing(tracking.start()::run, device, 1));
        Report.faster("a fitted transmon twin, against step by step", times[0], times[1], 0);
        Report.faster("  at 1 a call", times[2], times[1], 0);
        rate("  at 256 a call, in process", times[0]);
        served(device, lab);
    }

    /** Through shared memory one thread serves the stream. Over TCP several do, so their time is added up. */
    private static void served(Device device, Lab lab) throws IOException {
        try (ServerProcess server = new ServerProcess();
                EchogateClient client = EchogateClient.connect(server.address())) {
            client.deleteModel(TWIN).onErrorComplete().block();
            calibrate(client, device, lab);
            TrackSetup setup = TrackSetup.newBuilder().setModel(TWIN).build();
            double[] samples = TrackerStep.samples(device);
            try (SharedTrack track = SharedMemory.offeredBy(server.address()).open(setup)) {
                DoubleSupplier shared =
                        () -> SharedMemorySuite.perStep(track, samples, MESSAGES, SharedMemorySuite.BATCHES_IN_FLIGHT);
                rate("  through shared memory", Report.interleaved(WARM_UP, ROUNDS / 2, shared)[0]);
            }
            Flux<?> estimates =
                    client.estimateArrays(setup, Flux.range(0, MESSAGES).map(n -> samples));
            DoubleSupplier tcp = () -> {
                Duration before = server.processorTime();
                estimates.blockLast();
                return server.processorTime().minus(before).toNanos() * 1e-9 / MESSAGES / BATCH;
            };
            rate("  over TCP, by the server's processor time", Report.interleaved(3 * WARM_UP, ROUNDS / 2, tcp)[0]);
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

    private static void rate(String work, double[] stepTimes) {
        double millions = 1e-6 / Statistics.median(stepTimes);
        Report.line(
                work,
                Report.figure(millions) + " million samples a second ("
                        + Report.figure(1e-6 / Statistics.max(stepTimes))
                        + " to " + Report.figure(1e-6 / Statistics.min(stepTimes)) + "), target ≥ 1"
                        + (millions >= 1 ? " met" : " MISSED"));
    }
}
