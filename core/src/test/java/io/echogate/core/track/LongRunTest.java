package io.echogate.core.track;

import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.core.Streams;
import io.echogate.core.Trained;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.RandomPulses;
import io.echogate.core.lie.EulerChart;
import io.echogate.core.twin.SureTwin;
import io.echogate.core.twin.TwinTracking;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs in a JVM of its own, because what the JIT removes depends on the profiles that other tests leave. */
class LongRunTest {
    @ParameterizedTest
    @CsvSource({"paper-qubit, false", "transmon, false", "transmon, true"})
    void staysUnitaryForAMillionStepsWithoutAllocating(String name, boolean twin) {
        Device device = BuiltInDevices.named(name);
        Supplier<Estimator> start =
                twin ? new TwinTracking(SureTwin.of(device))::start : () -> new Tracker(Trained.tracker(name));
        double[] samples = new RandomPulses(device).next(new Random(1), 1);
        Trajectory interpreted = Streams.whole(start.get(), device, samples);
        Estimator tracker = start.get();
        int rows = interpreted.capacity();
        Trajectory out = Trajectory.of(device.dimension(), rows);
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        // Vectors are objects until the JIT has compiled the step.
        while (tracker.steps() < 1_000_000 || (least > 0 && tracker.steps() < 20_000_000)) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int pulse = 0; pulse < 500; pulse++) {
                tracker.run(samples, 0, 1, out);
                tracker.run(samples, device.channels(), rows - 1, out);
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
        assertThat(tracker.unitary().unitarityError()).isLessThan(1e-12);
        int angles = out.entries() - 1;
        double[] xi = Arrays.copyOfRange(out.xi(), (rows - 2) * angles, (rows - 1) * angles);
        assertThat(EulerChart.element(device.dimension(), xi).distance(tracker.unitary()))
                .isLessThan(1e-9);
        assertThat(Streams.whole(start.get(), device, samples))
                .usingRecursiveComparison()
                .isEqualTo(interpreted);
    }
}
