package io.echogate.core.synthesis;

import io.echogate.core.math.Loops;
import java.util.function.DoubleFunction;

/** The damped steps of a {@link LinearModel} with a few short rows, in plain {@link Loops}. Damping is measured as by its scale. */
final class FewRows implements DoubleFunction<double[]> {
    private static final int MOST_ROWS = 48;
    private static final int MOST_ENTRIES = 4096;

    private final double[][] rows;
    private final double[] residual;

    /** The lower triangle of JJᵀ. */
    private final double[][] gram;

    private final double scale;

    /** The first rows, as many as are counted, give the scale. */
    FewRows(double[][] rows, double[] residual, int counted) {
        this.rows = rows;
        this.residual = residual;
        gram = new double[rows.length][];
        double squares = 0;
        for (int i = 0; i < rows.length; i++) {
            gram[i] = products(rows, i);
            squares += i < counted ? gram[i][i] : 0;
        }
        scale = squares / counted + 1e-12;
    }

    static boolean suits(double[][] rows) {
        return rows.length <= Math.min(MOST_ROWS, rows[0].length) && rows.length * rows[0].length <= MOST_ENTRIES;
    }

    private static double[] products(double[][] rows, int last) {
        double[] products = new double[last + 1];
        for (int j = 0; j <= last; j++) {
            products[j] = Loops.dot(rows[last], rows[j]);
        }
        return products;
    }

    /** The step s that minimises ‖r + Js‖² + scale·damping·‖s‖², or zero if rounding leaves none. */
    @Override
    public double[] apply(double damping) {
        double[] step = new double[rows[0].length];
        double[][] lower = new double[rows.length][];
        double[] weights = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            lower[i] = factorRow(lower, i, scale * damping);
            if (!(lower[i][i] > 0)) {
                return step;
            }
            weights[i] = -(residual[i] + Loops.dot(lower[i], weights)) / lower[i][i];
        }
        for (int i = rows.length - 1; i >= 0; i--) {
            weights[i] /= lower[i][i];
            for (int k = 0; k < i; k++) {
                weights[k] -= lower[i][k] * weights[i];
            }
        }
        Loops.addCombination(rows, weights, step);
        return step;
    }

    /** The next row of Cholesky's factor. Its entries are zero until they are found, so whole rows can be multiplied. */
    private double[] factorRow(double[][] lower, int i, double shift) {
        double[] row = new double[i + 1];
        for (int j = 0; j < i; j++) {
            row[j] = (gram[i][j] - Loops.dot(lower[j], row)) / lower[j][j];
        }
        row[i] = Math.sqrt(gram[i][i] + shift - Loops.dot(row, row));
        return row;
    }
}
