package io.echogate.core.math;

import org.jspecify.annotations.Nullable;

/** The factor L of a symmetric positive definite matrix A = LLᵀ, built on the kernels. */
public final class Cholesky {
    /** The rows of Lᵀ. */
    private final double[][] upper;

    private Cholesky(double[][] upper) {
        this.upper = upper;
    }

    /** Factors A + shift·I from the upper triangle of A, which it leaves unchanged. Null if that is not positive definite. */
    public static @Nullable Cholesky of(double[][] matrix, double shift) {
        int size = matrix.length;
        double[][] upper = new double[size][];
        for (int i = 0; i < size; i++) {
            double[] row = matrix[i].clone();
            row[i] += shift;
            for (int k = 0; k < i; k++) {
                double[] earlier = upper[k];
                double factor = earlier[i];
                for (int j = i; j < size; j++) {
                    row[j] -= factor * earlier[j];
                }
            }
            if (!(row[i] > 0)) {
                return null;
            }
            double scale = 1 / Math.sqrt(row[i]);
            for (int j = i; j < size; j++) {
                row[j] *= scale;
            }
            upper[i] = row;
        }
        return new Cholesky(upper);
    }

    /** The x with Ax = b. */
    public double[] solve(double[] b) {
        double[] x = b.clone();
        for (int i = 0; i < x.length; i++) {
            double[] row = upper[i];
            double value = x[i] / row[i];
            x[i] = value;
            for (int j = i + 1; j < x.length; j++) {
                x[j] -= value * row[j];
            }
        }
        for (int i = x.length - 1; i >= 0; i--) {
            double[] row = upper[i];
            double value = x[i];
            for (int j = i + 1; j < x.length; j++) {
                value -= row[j] * x[j];
            }
            x[i] = value / row[i];
        }
        return x;
    }
}
