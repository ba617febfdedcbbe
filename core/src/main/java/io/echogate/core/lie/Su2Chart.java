package io.echogate.core.lie;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Trig;
import org.ejml.data.DMatrixRMaj;

/**
 * Φ(ξ) = exp(iξ₁σz/2)·exp(iξ₂σy/2)·exp(iξ₃σz/2) in closed form, with the basis iσx/2, iσy/2, iσz/2. At the poles ξ₂ = 0
 * and π only ξ₁ + ξ₃ or ξ₁ − ξ₃ is determined, and the inverse leaves the other where it was.
 */
public final class Su2Chart implements Chart {
    /** Φ(ξ₀), with ξ₀ = (0, π/2, 0) the point farthest from the poles. */
    public static final Quaternion FRAME = quaternion(origin());

    /** An entry smaller than this has no phase worth following. */
    static final double POLE = 1e-14;

    /** Angles that wind past this are brought back by whole turns, before their rounding shows in Φ. */
    static final double WINDING_LIMIT = 1e5;

    /** ξ₀. */
    public static double[] origin() {
        return new double[] {0, Math.PI / 2, 0};
    }

    public static Quaternion quaternion(double[] xi) {
        double sum = (xi[0] + xi[2]) / 2;
        double difference = (xi[0] - xi[2]) / 2;
        double cos = Trig.cos(xi[1] / 2);
        double sin = Trig.sin(xi[1] / 2);
        return new Quaternion(
                cos * Trig.cos(sum), -sin * Trig.sin(difference), -sin * Trig.cos(difference), -cos * Trig.sin(sum));
    }

    /** The coordinates of a gate with ξ₂ in [0, π], and ξ₁ ± ξ₃ in [−2π, 2π]. */
    public static double[] coordinates(Quaternion q) {
        double diagonal = Math.hypot(q.w(), q.z());
        double offDiagonal = Math.hypot(q.x(), q.y());
        double sum = diagonal < POLE ? 0 : Trig.atan2(-q.z(), q.w());
        double difference = offDiagonal < POLE ? 0 : Trig.atan2(-q.x(), -q.y());
        return new double[] {sum + difference, 2 * Trig.atan2(offDiagonal, diagonal), sum - difference};
    }

    /** Moves {@code xi} to the coordinates of the quaternion (w, x, y, z) on the branch nearest to it. Allocates nothing. */
    public static void follow(double w, double x, double y, double z, double[] xi) {
        double first = xi[0];
        double second = xi[1];
        double third = xi[2];
        xi[0] = Trig.atan2(-z, w);
        xi[1] = Trig.atan2(Math.sqrt(x * x + y * y), Math.sqrt(w * w + z * z));
        xi[2] = Trig.atan2(-x, -y);
        follow(first, second, third, xi, 1);
    }

    /**
     * Follows a path from the coordinates given. Each row of the path comes as the principal values of (ξ₁ + ξ₃)/2, ξ₂/2 and
     * (ξ₁ − ξ₃)/2, and leaves as ξ on the branch nearest the row before.
     */
    public static void follow(double first, double second, double third, double[] path, int rows) {
        for (int at = 0; at < 3 * rows; at += 3) {
            double sum = unwound(first + third) / 2;
            double difference = unwound(first - third) / 2;
            double halfPolar = path[at + 1];
            double polar = 2 * halfPolar;
            // Half a turn of either phase is the same as a change of sign of cos(ξ₂/2) or sin(ξ₂/2).
            if (halfPolar <= Math.PI / 2 - POLE) {
                double halfTurns = Math.rint((sum - path[at]) * (1 / Math.PI));
                sum = path[at] + halfTurns * Math.PI;
                polar = ((int) halfTurns & 1) == 0 ? polar : 2 * Math.PI - polar;
            }
            if (halfPolar >= POLE) {
                double halfTurns = Math.rint((difference - path[at + 2]) * (1 / Math.PI));
                difference = path[at + 2] + halfTurns * Math.PI;
                polar = ((int) halfTurns & 1) == 0 ? polar : -polar;
            }
            first = sum + difference;
            second = polar + 4 * Math.PI * Math.rint((unwound(second) - polar) * (0.25 / Math.PI));
            third = sum - difference;
            path[at] = first;
            path[at + 1] = second;
            path[at + 2] = third;
        }
    }

    static double unwound(double angle) {
        return Math.abs(angle) < WINDING_LIMIT ? angle : Trig.nearest(angle, 4 * Math.PI, 0);
    }

    @Override
    public ComplexMatrix element(double[] xi) {
        return quaternion(xi).toMatrix();
    }

    @Override
    public DMatrixRMaj weiNormanMatrix(double[] xi) {
        double sin1 = Math.sin(xi[0]);
        double cos1 = Math.cos(xi[0]);
        double sin2 = Math.sin(xi[1]);
        return new DMatrixRMaj(new double[][] {{0, sin1, -cos1 * sin2}, {0, cos1, sin1 * sin2}, {1, 0, Math.cos(xi[1])}
        });
    }

    @Override
    public double[] velocity(double[] xi, double[] a) {
        double sin1 = Math.sin(xi[0]);
        double cos1 = Math.cos(xi[0]);
        double third = (sin1 * a[1] - cos1 * a[0]) / Math.sin(xi[1]);
        return new double[] {a[2] - Math.cos(xi[1]) * third, sin1 * a[0] + cos1 * a[1], third};
    }
}
