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
        double cos = Math.sqrt(w * w + z * z);
        double sin = Math.sqrt(x * x + y * y);
        double sum = unwound(xi[0] + xi[2]) / 2;
        double difference = unwound(xi[0] - xi[2]) / 2;
        // Half a turn of either phase is the same as a change of sign of its magnitude.
        if (cos >= POLE) {
            double phase = Trig.atan2(-z, w);
            double halfTurns = Math.rint((sum - phase) * (1 / Math.PI));
            sum = phase + halfTurns * Math.PI;
            cos = ((int) halfTurns & 1) == 0 ? cos : -cos;
        }
        if (sin >= POLE) {
            double phase = Trig.atan2(-x, -y);
            double halfTurns = Math.rint((difference - phase) * (1 / Math.PI));
            difference = phase + halfTurns * Math.PI;
            sin = ((int) halfTurns & 1) == 0 ? sin : -sin;
        }
        xi[0] = sum + difference;
        xi[1] = Trig.nearest(2 * Trig.atan2(sin, cos), 4 * Math.PI, unwound(xi[1]));
        xi[2] = sum - difference;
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
