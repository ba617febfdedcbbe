package io.echogate.bench;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.RandomPulses;
import io.echogate.core.track.Tracker;
import io.echogate.core.track.TrackerTraining;
import io.echogate.core.track.Trajectory;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The default tracker's whole step, which ends with the coordinates. */
@State(Scope.Thread)
public class TrackerStep {
    /** Samples in a call, and in a message. */
    static final int BATCH = 256;

    @Param({"paper-qubit", "transmon", "zz-pair"})
    public String name;

    private Device device;
    private Tracker tracker;
    private Trajectory estimates;
    private double[] samples;
    private int at;

    @Setup
    public void train() {
        device = BuiltInDevices.named(name);
        tracker = new Tracker(TrackerTraining.train(device, 1, fraction -> {}));
        samples = samples(device);
        estimates = Trajectory.of(device.dimension(), BATCH);
    }

    /** One call's worth of random pulses. */
    static double[] samples(Device device) {
        Random random = new Random(1);
        RandomPulses pulses = new RandomPulses(device);
        return Stream.generate(() -> pulses.next(random, 1))
                .flatMapToDouble(Arrays::stream)
                .limit((long) BATCH * device.channels())
                .toArray();
    }

    private int next() {
        at += device.channels();
        at = at == samples.length ? 0 : at;
        return at;
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public Trajectory tracker() {
        tracker.run(samples, 0, BATCH, estimates);
        return estimates;
    }

    @Benchmark
    public Trajectory singly() {
        tracker.run(samples, next(), 1, estimates);
        return estimates;
    }
}
