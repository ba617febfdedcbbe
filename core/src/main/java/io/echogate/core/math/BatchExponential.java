package io.echogate.core.math;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The exponentials of a batch of anti-Hermitian matrices of small norm. It takes Chebyshev's polynomial for the range of their
 * eigenvalues, and sums it four powers at a time, as Paterson and Stockmeyer do. It belongs to one thread.
 */
public final class BatchExponential {
    /** No polynomial holds beyond this norm. */
    public static final double LARGEST_NORM = 2.5;

    private static final int BATCH = Kernels.BATCH;
    private static final int GROUP = 4;
    private static final int MOST_GROUPS = 5;
    private static final int RANGES = 20;

    /** By the range of the norm, and then by the number of groups. */
    private static final Polynomial[][] POLYNOMIALS = IntStream.rangeClosed(1, RANGES)
            .mapToObj(range -> IntStream.rangeClosed(1, MOST_GROUPS)
                    .mapToObj(groups -> Polynomial.of(LARGEST_NORM * range / RANGES, GROUP * groups))
                    .toArray(Polynomial[]::new))
            .toArray(Polynomial[][]::new);

    private final Kernels kernels = Kernels.active();
    private final int size;
    private final SparseBatch highest;

    /** The powers 0 to {@link #GROUP}, the first few of them, and those without the last. */
    private final double[][] powers;

    private final double[][] lower;
    private final double[] zero;
    private final double[] spare;

    /** Σ cₖ·Aᵏ, which is within the error of exp A. */
    private record Polynomial(double[] coefficients, double error) {
        /** From exp(iρx) = J₀(ρ) + 2·Σ Jₖ(ρ)·iᵏTₖ(x), where iᵏTₖ(x) is a real polynomial Pₖ in ix with Pₖ₊₁ = 2ix·Pₖ + Pₖ₋₁. */
        static Polynomial of(double norm, int degree) {
            double[] coefficients = new double[degree + 1];
            double[] before = new double[degree + 2];
            double[] present = new double[degree + 2];
            present[0] = 1;
            for (int k = 0; k <= degree; k++) {
                double factor = k == 0 ? 1 : 2;
                double weight = factor * bessel(k, norm);
                double[] next = before.clone();
                for (int power = 0; power <= k; power++) {
                    coefficients[power] += weight * present[power];
                    next[power + 1] += factor * present[power] / norm;
                }
                before = present;
                present = next;
            }
            return new Polynomial(coefficients, 2.5 * bessel(degree + 1, norm));
        }

        private static double bessel(int order, double x) {
            double term = 1;
            for (int k = 1; k <= order; k++) {
                term *= x / (2 * k);
            }
            double sum = 0;
            for (int k = 1; k <= 16; k++) {
                sum += term;
                term *= -x * x / (4 * k * (k + order));
            }
            return sum;
        }
    }

    /** For matrices of the size of this dense batch, which it takes over. */
    public BatchExponential(SparseBatch dense) {
        size = dense.size();
        highest = dense;
        zero = new double[dense.values().length];
        spare = new double[zero.length];
        powers = new double[GROUP + 1][];
        Arrays.setAll(powers, k -> k == GROUP ? dense.values() : new double[zero.length]);
        lower = Arrays.copyOf(powers, GROUP);
        for (int i = 0; i < size; i++) {
            Arrays.fill(powers[0], dense.place(i, i), dense.place(i, i) + BATCH, 1);
        }
    }

    /** A batch of identities. Not to be changed. */
    public double[] identity() {
        return powers[0];
    }

    /** Writes exp(scale·a), where no eigenvalue of scale·a is larger than the norm. The pattern of a must be the same at every call. */
    public void apply(SparseBatch a, double scale, double norm, double tolerance, double[] out) {
        Polynomial[] choices = POLYNOMIALS[(int) Math.min(RANGES - 1, norm / LARGEST_NORM * RANGES)];
        int groups = 1;
        while (groups < MOST_GROUPS && choices[groups - 1].error() > tolerance) {
            groups++;
        }
        double[] coefficients = choices[groups - 1].coefficients();
        spread(a, scale);
        for (int k = 2; k <= GROUP; k++) {
            kernels.multiplySparse(a, scale, powers[k - 1], size, size, zero, powers[k]);
        }
        for (int group = groups - 1; group >= 0; group--) {
            double[] sum = group % 2 == 0 ? out : spare;
            Arrays.fill(sum, 0);
            kernels.addCombination(group == groups - 1 ? powers : lower, coefficients, GROUP * group, sum);
            if (group < groups - 1) {
                kernels.multiplySparse(highest, 1, sum == out ? spare : out, size, size, sum, sum);
            }
        }
    }

    private void spread(SparseBatch a, double scale) {
        double[] values = a.values();
        double[] first = powers[1];
        for (int row = 0; row < size; row++) {
            for (int e = a.starts()[row]; e < a.starts()[row + 1]; e++) {
                int to = 2 * BATCH * (row * size + a.columns()[e]);
                for (int i = 0; i < 2 * BATCH; i++) {
                    first[to + i] = scale * values[2 * BATCH * e + i];
                }
            }
        }
    }
}
