package io.echogate.core.synthesis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.echogate.core.math.Loops;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SensitivityTest {
    private static final int DRAWS = 100_000;

    @ParameterizedTest
    @CsvSource({"1, 1, 0", "3, 12, 0", "8, 5, 0", "3, 12, 1", "6, 6, 5"})
    void theBoundIsThe95thPercentileOfDrawnErrors(int rows, int doubts, double offset) {
        Random random = new Random(1);
        double[] residual = new double[rows];
        double[][] slopes = new double[rows][doubts];
        for (int row = 0; row < rows; row++) {
            double scale = 1e-3 / (1 + row);
            residual[row] = offset * 1e-3 * random.nextGaussian();
            Arrays.setAll(slopes[row], d -> scale * random.nextGaussian());
        }
        double[] errors = new double[DRAWS];
        double[] drawn = new double[doubts];
        for (int n = 0; n < DRAWS; n++) {
            Arrays.setAll(drawn, d -> random.nextGaussian());
            for (int row = 0; row < rows; row++) {
                errors[n] += Math.pow(residual[row] + Loops.dot(slopes[row], drawn), 2);
            }
        }
        Arrays.sort(errors);
        Assurance assurance = new Sensitivity(residual, slopes).assurance(Statistics.sumOfSquares(residual), 0);
        assertThat(assurance.expected()).isCloseTo(Arrays.stream(errors).sum() / DRAWS, withinPercentage(2));
        assertThat(assurance.bound()).isCloseTo(errors[DRAWS * 95 / 100], withinPercentage(4));
    }
}
