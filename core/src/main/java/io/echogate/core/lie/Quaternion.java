package io.echogate.core.lie;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.math.Trig;

/** The qubit gate w·I − i(x·σx + y·σy + z·σz). Products follow matrix products, and it rotates Bloch vectors as usual. */
public record Quaternion(double w, double x, double y, double z) {
    public static final Quaternion IDENTITY = new Quaternion(1, 0, 0, 0);

    /** The rotation exp(−i θ·σ/2) by the angle |θ| about θ. */
    public static Quaternion rotation(double x, double y, double z) {
        double halfAngleSquared = (x * x + y * y + z * z) / 4;
        double scale = Trig.sincOfRoot(halfAngleSquared) / 2;
        return new Quaternion(Trig.cosOfRoot(halfAngleSquared), x * scale, y * scale, z * scale);
    }

    /** For each component of θ, the rotation vector by which a unit change of it turns {@link #rotation} from the left. */
    public static double[][] leftJacobian(double[] theta) {
        double square = Statistics.sumOfSquares(theta);
        double sinc = Trig.sincOfRoot(square / 4);
        double a = sinc * sinc / 2;
        double b = square < 1e-6 ? 1.0 / 6 : (1 - sinc * Trig.cosOfRoot(square / 4)) / square;
        double[][] columns = new double[3][3];
        for (int i = 0; i < 3; i++) {
            // v + a·θ×v + b·θ×(θ×v) for the unit vector v along axis i.
            for (int j = 0; j < 3; j++) {
                columns[i][j] = b * theta[i] * theta[j];
            }
            columns[i][i] += 1 - b * square;
            columns[i][(i + 1) % 3] += a * theta[(i + 2) % 3];
            columns[i][(i + 2) % 3] -= a * theta[(i + 1) % 3];
        }
        return columns;
    }

    /** From a 2×2 unitary. One of determinant 1 keeps its sign; any other loses its global phase. */
    public static Quaternion of(ComplexMatrix unitary) {
        double[] m = unitary.toInterleaved();
        double real = (m[0] * m[6] - m[1] * m[7]) - (m[2] * m[4] - m[3] * m[5]);
        double imag = (m[0] * m[7] + m[1] * m[6]) - (m[2] * m[5] + m[3] * m[4]);
        return ofSpecial(unitary.withPhase(-Math.atan2(imag, real) / 2));
    }

    /** The same, more slowly, with a rounding that never changes. Trackers need that to keep their checkpoints' digests. */
    public static Quaternion forTracking(ComplexMatrix unitary) {
        return ofSpecial(unitary.special());
    }

    private static Quaternion ofSpecial(ComplexMatrix u) {
        return new Quaternion(
                        u.real(0, 0) + u.real(1, 1),
                        -u.imag(0, 1) - u.imag(1, 0),
                        u.real(1, 0) - u.real(0, 1),
                        u.imag(1, 1) - u.imag(0, 0))
                .normalized();
    }

    public ComplexMatrix toMatrix() {
        return ComplexMatrix.interleaved(w, -z, -y, -x, y, -x, w, z);
    }

    public Quaternion times(Quaternion q) {
        return new Quaternion(
                (w * q.w - x * q.x) - (y * q.y + z * q.z),
                (w * q.x + x * q.w) + (y * q.z - z * q.y),
                (w * q.y + y * q.w) + (z * q.x - x * q.z),
                (w * q.z + z * q.w) + (x * q.y - y * q.x));
    }

    public Quaternion inverse() {
        return new Quaternion(w, -x, -y, -z);
    }

    public Quaternion normalized() {
        double scale = 1 / Math.sqrt(w * w + x * x + y * y + z * z);
        return new Quaternion(w * scale, x * scale, y * scale, z * scale);
    }

    /** The shortest θ whose {@link #rotation} is this gate up to sign. */
    public double[] rotationVector() {
        double sine = Math.sqrt(x * x + y * y + z * z);
        double scale = Math.copySign(sine < 1e-9 ? 2 : 2 * Trig.atan2(sine, Math.abs(w)) / sine, w);
        return new double[] {x * scale, y * scale, z * scale};
    }

    /** Writes the rotated vector to {@code out[at]} and the two places after it. */
    public void rotate(double vx, double vy, double vz, double[] out, int at) {
        double tx = 2 * (y * vz - z * vy);
        double ty = 2 * (z * vx - x * vz);
        double tz = 2 * (x * vy - y * vx);
        out[at] = vx + w * tx + (y * tz - z * ty);
        out[at + 1] = vy + w * ty + (z * tx - x * tz);
        out[at + 2] = vz + w * tz + (x * ty - y * tx);
    }

    /** 1 − |Tr(G†U)|²/4 between this gate and another. */
    public double infidelity(Quaternion other) {
        Quaternion error = inverse().times(other);
        return Math.min(1, error.x * error.x + error.y * error.y + error.z * error.z);
    }
}
