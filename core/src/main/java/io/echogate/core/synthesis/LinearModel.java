package io.echogate.core.synthesis;

import io.echogate.core.math.Cholesky;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Statistics;
import java.util.Arrays;

/** A residual r and its Jacobian J by the parameters, and the damped steps that they suggest. */
public final class LinearModel {
    private static final int ROWS_AT_ONCE = 128;

    private final double[][] rows;
    private final double[] residual;

    /** JJᵀ where there are fewer rows than parameters, otherwise JᵀJ. */
    private final double[][] gram;

    private final boolean wide;

    LinearModel(double[][] rows, double[] residual, Runnable checkpoint) {
        this.rows = rows;
        this.residual = residual;
        wide = rows.length <= rows[0].length;
        int size = wide ? rows.length : rows[0].length;
        gram = new double[size][size];
        if (wide) {
            for (int i = 0; i < size; i++) {
                Kernels.active().dotRows(Arrays.copyOfRange(rows, i, size), rows[i], gram[i], i);
                if (i % ROWS_AT_ONCE == ROWS_AT_ONCE - 1) {
                    checkpoint.run();
                }
            }
        } else {
            for (int i = 0; i < rows.length; i += ROWS_AT_ONCE) {
                checkpoint.run();
                Kernels.active()
                        .addGram(Arrays.copyOfRange(rows, i, Math.min(rows.length, i + ROWS_AT_ONCE)), 0, 1, gram);
            }
        }
    }

    /** The mean squared length of the first rows, against which damping is measured. */
    double scale(int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += Statistics.sumOfSquares(rows[i]);
        }
        return sum / count + 1e-12;
    }

    /** JᵀJ, in full. */
    double[][] normalMatrix() {
        double[][] normal = wide ? new double[rows[0].length][rows[0].length] : gram;
        if (wide) {
            Kernels.active().addGram(rows, 0, 1, normal);
        }
        for (int i = 0; i < normal.length; i++) {
            for (int j = 0; j < i; j++) {
                normal[i][j] = normal[j][i];
            }
        }
        return normal;
    }

    /** Jᵀr. */
    double[] gradient() {
        return transposeTimes(residual);
    }

    /** The step s that minimises ‖r + Js‖² + damping·‖s‖². */
    double[] step(double damping) {
        return stepFor(residual, damping);
    }

    /** The point nearest the anchor at which the linearised residual vanishes. */
    double[] nearestSolution(double[] parameters, double[] anchor, double damping) {
        double[] offset = new double[parameters.length];
        Arrays.setAll(offset, i -> anchor[i] - parameters[i]);
        double[] atAnchor = times(offset);
        Arrays.setAll(atAnchor, i -> atAnchor[i] + residual[i]);
        return moved(anchor, stepFor(atAnchor, damping));
    }

    /** The step down the gradient that the linear model finds best, shortened by a factor. */
    double[] gradientStep(double shortening) {
        double[] gradient = gradient();
        double length =
                Statistics.sumOfSquares(gradient) / (Statistics.sumOfSquares(times(gradient)) + 1e-300) / shortening;
        Arrays.setAll(gradient, i -> -length * gradient[i]);
        return gradient;
    }

    public static double[] moved(double[] parameters, double[] step) {
        double[] sum = new double[parameters.length];
        for (int i = 0; i < sum.length; i++) {
            sum[i] = parameters[i] + step[i];
        }
        return sum;
    }

    private double[] stepFor(double[] values, double damping) {
        Cholesky factor = Cholesky.of(gram, damping);
        if (factor == null) {
            return new double[rows[0].length];
        }
        double[] step = wide ? transposeTimes(factor.solve(values)) : factor.solve(transposeTimes(values));
        for (int i = 0; i < step.length; i++) {
            step[i] = -step[i];
        }
        return step;
    }

    private double[] times(double[] vector) {
        double[] out = new double[rows.length];
        Kernels.active().dotRows(rows, vector, out, 0);
        return out;
    }

    private double[] transposeTimes(double[] vector) {
        double[] out = new double[rows[0].length];
        Kernels.active().addCombination(rows, vector, 0, out);
        return out;
    }
}
