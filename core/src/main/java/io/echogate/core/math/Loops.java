package io.echogate.core.math;

/**
 * Products of short vectors in plain loops. The vector {@link Kernels} are faster once the JIT has optimised them, but a
 * hundred times slower until then, which is most of a command's life.
 */
public final class Loops {
    private Loops() {}

    /** Over the length of a. */
    public static double dot(double[] a, double[] b) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = 0;
        for (; i < a.length - 3; i += 4) {
            s0 += a[i] * b[i];
            s1 += a[i + 1] * b[i + 1];
            s2 += a[i + 2] * b[i + 2];
            s3 += a[i + 3] * b[i + 3];
        }
        for (; i < a.length; i++) {
            s0 += a[i] * b[i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    /** Computes {@code out[i] += Σ_j weights[j]·rows[j][i]}. */
    public static void addCombination(double[][] rows, double[] weights, double[] out) {
        int j = 0;
        for (; j < rows.length - 3; j += 4) {
            addFour(rows, weights, j, out);
        }
        for (; j < rows.length; j++) {
            ScalarKernels.addScaled(rows[j], weights[j], 0, out);
        }
    }

    private static void addFour(double[][] rows, double[] weights, int first, double[] out) {
        double[] a = rows[first];
        double[] b = rows[first + 1];
        double[] c = rows[first + 2];
        double[] d = rows[first + 3];
        double wa = weights[first];
        double wb = weights[first + 1];
        double wc = weights[first + 2];
        double wd = weights[first + 3];
        for (int i = 0; i < out.length; i++) {
            out[i] += (wa * a[i] + wb * b[i]) + (wc * c[i] + wd * d[i]);
        }
    }
}
