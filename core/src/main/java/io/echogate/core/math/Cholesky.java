package io.echogate.core.math;

import io.echogate.core.input.InvalidInputException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The factor L of a symmetric positive definite matrix A = LLᵀ, built on the kernels. */
public final class Cholesky {
    /** After this many rows, their effect on all later ones is one Gram product. */
    private static final int BLOCK = 64;

    /** The rows of Lᵀ. */
    private final double[][] upper;

    private Cholesky(double[][] upper) {
        this.upper = upper;
    }

    /** Factors A + shift·I from the upper triangle of A, which it leaves unchanged. Null if that is not positive definite. */
    public static @Nullable Cholesky of(double[][] matrix, double shift) {
        int size = matrix.length;
        double[][] upper = new double[size][];
        Arrays.setAll(upper, i -> matrix[i].clone());
        for (int i = 0; i < size; i++) {
            if (i > 0 && i % BLOCK == 0) {
                Kernels.active().addGram(Arrays.copyOfRange(upper, i - BLOCK, i), i, -1, upper);
            }
            double[] row = upper[i];
            row[i] += shift;
            for (int k = i - i % BLOCK; k < i; k++) {
                ScalarKernels.addScaled(upper[k], -upper[k][i], i, row);
            }
            if (!(row[i] > 0)) {
                return null;
            }
            double scale = 1 / Math.sqrt(row[i]);
            for (int j = i; j < size; j++) {
                row[j] *= scale;
            }
            Arrays.fill(row, 0, i, 0);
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
        return solve(new double[][] {b})[0];
    }

    /** The same for several b at once, which reads the factor only twice. */
    public double[][] solve(double[][] sides) {
        double[][] solutions = new double[sides.length][];
        Arrays.setAll(solutions, s -> sides[s].clone());
        for (int i = 0; i < upper.length; i++) {
            for (double[] x : solutions) {
                x[i] /= upper[i][i];
                ScalarKernels.addScaled(upper[i], -x[i], i + 1, x);
            }
        }
        double[][] known = new double[sides.length][upper.length];
        double[] sums = new double[sides.length];
        for (int i = upper.length - 1; i >= 0; i--) {
            Kernels.active().dotRows(known, upper[i], sums, 0);
            for (int s = 0; s < sides.length; s++) {
                known[s][i] = (solutions[s][i] - sums[s]) / upper[i][i];
            }
        }
        return known;
    }
}
