package io.echogate.core.math;

import io.echogate.core.input.InvalidInputException;
import java.util.Arrays;
import java.util.stream.IntStream;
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
            Arrays.fill(row, 0, i, 0);
            upper[i] = row;
        }
        return new Cholesky(upper);
    }

    /** Factors A + λI for a finite A. Where rounding leaves that indefinite, λ is raised tenfold until it is not. */
    public static Cholesky shifted(double[][] matrix, double lambda) {
        double largest = IntStream.range(0, matrix.length)
                .mapToDouble(i -> matrix[i][i])
                .max()
                .orElseThrow();
        if (!Double.isFinite(largest)) {
            throw new InvalidInputException("the training data is not finite");
        }
        // A smaller shift is lost in the rounding of the diagonal.
        double shift = Math.max(lambda, Math.max(Math.ulp(largest), 1e-300));
        Cholesky factor;
        while ((factor = of(matrix, shift)) == null) {
            shift *= 10;
        }
        return factor;
    }

    /** The rows of Lᵀ. */
    public double[][] upper() {
        return upper;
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
