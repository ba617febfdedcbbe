package io.echogate.core.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchExponentialTest {
    /** Each lane holds i·θ·σx, whose exponential is cos θ + i·σx·sin θ. The first is at the edge of the range. */
    @ParameterizedTest
    @CsvSource({"0.01, 2e-15", "0.4, 2e-15", "1.25, 2e-15", "2.49, 1e-13", "0.4, 1e-5", "2.5, 1e-5"})
    void everyLaneMeetsTheTolerance(double norm, double tolerance) {
        double[] angles = new Random(1).doubles(Kernels.BATCH, -norm, norm).toArray();
        angles[0] = norm;
        SparseBatch generator = SparseBatch.of(2, entry -> entry == 1 || entry == 2);
        for (int lane = 0; lane < angles.length; lane++) {
            generator.values()[generator.place(0, 1) + Kernels.BATCH + lane] = angles[lane] / 4;
            generator.values()[generator.place(1, 0) + Kernels.BATCH + lane] = angles[lane] / 4;
        }
        SparseBatch out = SparseBatch.dense(2);
        new BatchExponential(out.blank()).apply(generator, 4, norm, tolerance, out.values());
        for (int lane = 0; lane < angles.length; lane++) {
            assertThat(out.values()[out.place(1, 1) + lane]).isCloseTo(Math.cos(angles[lane]), within(tolerance));
            assertThat(out.values()[out.place(1, 0) + Kernels.BATCH + lane])
                    .isCloseTo(Math.sin(angles[lane]), within(tolerance));
        }
    }
}
