package io.echogate.core.lie;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Trig;

/**
 * A product chart of SU(N) that is regular at the identity, for the motion of one step: exp(iaσx/2)·exp(ibσy/2) on each
 * pair of levels in turn, then N − 1 phases.
 */
public final class LocalChart {
    private LocalChart() {}

    /** Multiplies the interleaved matrix m from the left by Φ(ξ). Allocates nothing. */
    public static void apply(int size, double[] xi, double[] m) {
        LevelPairs.applyPhases(xi, m, size);
        int at = size * (size - 1);
        for (int upper = size - 2; upper >= 0; upper--) {
            for (int lower = size - 1; lower > upper; lower--) {
                at -= 2;
                LevelPairs.rotateY(m, size, upper, lower, Trig.cos(xi[at + 1] / 2), Trig.sin(xi[at + 1] / 2));
                LevelPairs.rotateX(m, size, upper, lower, Trig.cos(xi[at] / 2), Trig.sin(xi[at] / 2));
            }
        }
    }

    /** The coordinates of a unitary of determinant 1. */
    public static double[] coordinates(ComplexMatrix unitary) {
        int size = unitary.size();
        double[] m = unitary.toInterleaved();
        double[] xi = new double[size * size - 1];
        int at = 0;
        for (int upper = 0; upper <= size - 2; upper++) {
            for (int lower = upper + 1; lower < size; lower++, at += 2) {
                // Two rotations take the Bloch vector of the pair of entries to +z, which clears the lower entry.
                int a = 2 * (upper * size + upper);
                int b = 2 * (lower * size + upper);
                double x = 2 * (m[a] * m[b] + m[a + 1] * m[b + 1]);
                double y = 2 * (m[a] * m[b + 1] - m[a + 1] * m[b]);
                double z = m[a] * m[a] + m[a + 1] * m[a + 1] - m[b] * m[b] - m[b + 1] * m[b + 1];
                xi[at] = Trig.atan2(y, z);
                xi[at + 1] = Trig.atan2(-x, Math.sqrt(y * y + z * z));
                LevelPairs.rotateX(m, size, upper, lower, Trig.cos(xi[at] / 2), -Trig.sin(xi[at] / 2));
                LevelPairs.rotateY(m, size, upper, lower, Trig.cos(xi[at + 1] / 2), -Trig.sin(xi[at + 1] / 2));
            }
        }
        LevelPairs.followPhases(m, size, xi);
        return xi;
    }
}
