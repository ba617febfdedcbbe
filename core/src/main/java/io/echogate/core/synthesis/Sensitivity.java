package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Scope;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Loops;
import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Recurrence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * How one pulse's error depends on a twin's doubts z: it is ‖r + B·z‖². The virtual Z angles stay as the pulse reports them.
 *
 * @param slopes the rows of B
 */
public record Sensitivity(double[] residual, double[][] slopes) {
    /** The 95th, of the standard normal distribution. */
    private static final double NORMAL_PERCENTILE = 1.6448536269514722;

    /** The strongest directions are taken until they hold this share of the variance. */
    private static final double ENOUGH = 0.85;

    /** The plant must have the pulse's shape. */
    public static Sensitivity of(FittedPlant plant, Goal goal, Iterate iterate, Runnable checkpoint) {
        Device device = plant.device();
        double[][] waveform = FourierGrid.separate(iterate.pulse().samples(), device.channels());
        Aim free = Aim.of(device, goal);
        VirtualZ turns = iterate.virtualZ();
        Aim aim = new Aim(free.from(), turns == null ? free.to() : free.before(device.layout(), turns.angles()), false);
        Scope scope = new Scope(device.shape().steps(), Start.linesOf(device, waveform), aim.inputs(), 0);
        AimObjective objective =
                new AimObjective(plant.inDoubt(waveform, scope, checkpoint), device.layout(), aim, new int[1]);
        objective.evaluate(new double[1][plant.doubts()]);
        double[] residual = new double[objective.rows()];
        double[][][] jacobian = new double[objective.rows()][1][plant.doubts()];
        objective.linearize(residual, jacobian, 0);
        return new Sensitivity(
                residual, Arrays.stream(jacobian).map(row -> row[0]).toArray(double[][]::new));
    }

    /** The mean error that the doubts add. */
    public double variance() {
        return Arrays.stream(slopes).mapToDouble(Statistics::sumOfSquares).sum();
    }

    /** For a pulse with this infidelity on the twin itself, and this spill. */
    Assurance assurance(double infidelity, double spill) {
        double mean = infidelity + spill + variance();
        return new Assurance(Math.min(1, mean), Math.min(1, mean + Math.max(0, highExcess())), spill);
    }

    /** How far the error's 95th percentile lies above its mean, by the χ² distribution with the same second and third cumulants. */
    private double highExcess() {
        double[][] covariance = new double[slopes.length][slopes.length];
        for (int row = 0; row < slopes.length; row++) {
            Kernels.active().dotRows(slopes, slopes[row], covariance[row], 0);
        }
        double[] pulled = new double[slopes.length];
        Kernels.active().dotRows(covariance, residual, pulled, 0);
        double second = 0;
        double third = 24 * Statistics.sumOfSquares(pulled);
        double[] squared = new double[slopes.length];
        for (int row = 0; row < slopes.length; row++) {
            Kernels.active().dotRows(covariance, covariance[row], squared, 0);
            second += 2 * squared[row] + 4 * residual[row] * pulled[row];
            third += 8 * Loops.dot(squared, covariance[row]);
        }
        if (!(third > 0)) {
            return 0;
        }
        // The Cornish-Fisher series of χ² with h degrees of freedom, in s = 1/√(2h). It is good to 1% down to h = 1.
        double s = third / (4 * second * Math.sqrt(second));
        double z = NORMAL_PERCENTILE;
        double zz = z * z;
        double fromCubic = -2 * (6 * zz * zz + 14 * zz - 32) / 405 + s * z * (9 * zz * zz + 256 * zz - 433) / 2430;
        double fromQuadratic = z * (zz - 7) / 9 + s * fromCubic;
        double fromLinear = 2 * (zz - 1) / 3 + s * fromQuadratic;
        return Math.sqrt(second) * (z + s * fromLinear);
    }

    /** The unit directions of doubt that matter most, found one after another by power iteration. */
    List<double[]> strongest(int most) {
        double[][] left = Recurrence.mapped(slopes, value -> value);
        List<double[]> directions = new ArrayList<>();
        double[] effects = new double[left.length];
        while (directions.size() < most && new Sensitivity(residual, left).variance() > (1 - ENOUGH) * variance()) {
            double[] direction = Arrays.stream(left)
                    .max(Comparator.comparingDouble(Statistics::sumOfSquares))
                    .orElseThrow()
                    .clone();
            for (int round = 0; round < 12; round++) {
                Kernels.active().dotRows(left, direction, effects, 0);
                double[] next = new double[direction.length];
                Kernels.active().addCombination(left, effects, 0, next);
                double length = Math.sqrt(Statistics.sumOfSquares(next));
                Arrays.setAll(direction, d -> next[d] / length);
            }
            Kernels.active().dotRows(left, direction, effects, 0);
            for (int row = 0; row < left.length; row++) {
                for (int d = 0; d < direction.length; d++) {
                    left[row][d] -= effects[row] * direction[d];
                }
            }
            directions.add(direction);
        }
        return directions;
    }
}
