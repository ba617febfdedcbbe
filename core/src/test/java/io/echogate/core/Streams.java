package io.echogate.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.device.Device;
import io.echogate.core.track.Estimator;
import io.echogate.core.track.Trajectory;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Ways to play samples into estimators, and to compare what comes out. */
public final class Streams {
    private Streams() {}

    /** White noise within half of each limit, after a pause. One value in twenty is multiplied by the excess. */
    public static double[] noise(Device device, int steps, double excess) {
        Random random = new Random(steps);
        double[] limits = device.channelLimits();
        return IntStream.range(0, steps * limits.length)
                .mapToDouble(at -> at < 3 * limits.length
                        ? 0
                        : limits[at % limits.length]
                                * (random.nextDouble() - 0.5)
                                * (random.nextInt(20) == 0 ? excess : 1))
                .toArray();
    }

    public static Trajectory whole(Estimator estimator, Device device, double[] samples) {
        Trajectory out = Trajectory.of(device.dimension(), samples.length / device.channels());
        estimator.run(samples, 0, out.capacity(), out);
        return out;
    }

    /** Cuts the samples at random, and now and then goes on in a new estimator from a snapshot. */
    public static Trajectory inPieces(Supplier<Estimator> start, Device device, double[] samples) {
        Random random = new Random(7);
        Trajectory out = Trajectory.of(device.dimension(), samples.length / device.channels());
        Trajectory part = Trajectory.of(device.dimension(), 100);
        int entries = out.entries();
        Estimator estimator = start.get();
        for (int done = 0; done < out.capacity(); ) {
            int rows = Math.min(out.capacity() - done, 1 + random.nextInt(random.nextBoolean() ? 3 : 100));
            estimator.run(samples, done * device.channels(), rows, part);
            System.arraycopy(part.xi(), 0, out.xi(), done * (entries - 1), rows * (entries - 1));
            System.arraycopy(part.real(), 0, out.real(), done * entries, rows * entries);
            System.arraycopy(part.imag(), 0, out.imag(), done * entries, rows * entries);
            System.arraycopy(part.errors(), 0, out.errors(), done, rows);
            System.arraycopy(part.outOfRange(), 0, out.outOfRange(), done, rows);
            done += rows;
            if (random.nextInt(3) == 0) {
                Estimator.Snapshot snapshot = estimator.snapshot();
                estimator = start.get();
                estimator.restore(snapshot);
            }
        }
        return out;
    }

    /** The angles get more room, because near a pole they magnify the matrix's rounding. */
    public static void assertAgreeToRounding(Trajectory found, Trajectory expected) {
        assertThat(found.real()).containsExactly(expected.real(), within(1e-10));
        assertThat(found.imag()).containsExactly(expected.imag(), within(1e-10));
        assertThat(found.xi()).containsExactly(expected.xi(), within(1e-4));
        assertThat(found.outOfRange()).isEqualTo(expected.outOfRange());
        for (int row = 0; row < found.capacity(); row++) {
            assertThat(found.errors()[row])
                    .isCloseTo(expected.errors()[row], within(1e-9 * expected.errors()[row] + 1e-20));
        }
    }
}
