package io.echogate.core.forward;

import io.echogate.core.lie.Quaternion;
import io.echogate.core.lie.Su2Chart;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Trig;
import java.util.List;

/** A qubit's propagator as a quaternion, with ZYZ coordinates. */
final class QubitMotion implements Motion {
    private final ForwardModel.Kind kind;
    private final double[] xi = new double[3];

    /** What the next motion multiplies: Û itself for a step readout, Û at the last mark for a whole-pulse one. */
    private final double[] base = {1, 0, 0, 0};

    private final double[] current = {1, 0, 0, 0};

    QubitMotion(ForwardModel.Kind kind) {
        this.kind = kind;
    }

    /** The motion that one readout stands for. */
    static Quaternion displacement(ForwardModel.Kind kind, double[] outputs) {
        double[] q = new double[4];
        displace(kind, outputs, new double[] {1, 0, 0, 0}, q);
        return new Quaternion(q[0], q[1], q[2], q[3]);
    }

    /** The inverse of {@link #displacement}, near δ = 0. */
    static double[] delta(Quaternion step) {
        double[] xi = Su2Chart.origin();
        Quaternion q = step.times(Su2Chart.FRAME);
        Su2Chart.follow(q.w(), q.x(), q.y(), q.z(), xi);
        xi[1] -= Math.PI / 2;
        return xi;
    }

    /** The rotation vectors, in the lab frame, by which a unit change of each of δ₁, δ₂ and δ₃ turns the displacement. */
    static double[][] axes(ForwardModel.Kind kind, double[] delta) {
        if (kind == ForwardModel.Kind.TWIN) {
            return Quaternion.leftJacobian(delta);
        }
        double sin1 = Trig.sin(delta[0]);
        double cos1 = Trig.cos(delta[0]);
        double cos2 = Trig.cos(delta[1]);
        return new double[][] {{0, 0, -1}, {-sin1, -cos1, 0}, {cos1 * cos2, -sin1 * cos2, Trig.sin(delta[1])}};
    }

    /** Writes the displacement times q, renormalised, without the objects that {@link Quaternion} would allocate. */
    private static void displace(ForwardModel.Kind kind, double[] delta, double[] q, double[] out) {
        if (kind == ForwardModel.Kind.TWIN) {
            double halfAngleSquared = (delta[0] * delta[0] + delta[1] * delta[1] + delta[2] * delta[2]) / 4;
            double half = Trig.sincOfRoot(halfAngleSquared) / 2;
            multiply(Trig.cosOfRoot(halfAngleSquared), half * delta[0], half * delta[1], half * delta[2], q, out);
            return;
        }
        // Φ(ξ₀ + δ)Φ(ξ₀)⁻¹ works out as exp(iδ₁σz/2)·exp(iδ₂σy/2)·exp(−iδ₃σx/2).
        double c1 = Trig.cos(delta[0] / 2);
        double s1 = Trig.sin(delta[0] / 2);
        double c2 = Trig.cos(delta[1] / 2);
        double s2 = Trig.sin(delta[1] / 2);
        double c3 = Trig.cos(delta[2] / 2);
        double s3 = Trig.sin(delta[2] / 2);
        double dw = c1 * c2 * c3 + s1 * s2 * s3;
        double dx = c1 * c2 * s3 - s1 * s2 * c3;
        double dy = -c1 * s2 * c3 - s1 * c2 * s3;
        double dz = c1 * s2 * s3 - s1 * c2 * c3;
        multiply(dw, dx, dy, dz, q, out);
    }

    private static void multiply(double dw, double dx, double dy, double dz, double[] q, double[] out) {
        double w = (dw * q[0] - dx * q[1]) - (dy * q[2] + dz * q[3]);
        double x = (dw * q[1] + dx * q[0]) + (dy * q[3] - dz * q[2]);
        double y = (dw * q[2] + dy * q[0]) + (dz * q[1] - dx * q[3]);
        double z = (dw * q[3] + dz * q[0]) + (dx * q[2] - dy * q[1]);
        // One Newton step toward norm 1 removes the rounding of this product.
        double scale = 1.5 - 0.5 * ((w * w + x * x) + (y * y + z * z));
        out[0] = w * scale;
        out[1] = x * scale;
        out[2] = y * scale;
        out[3] = z * scale;
    }

    @Override
    public void advance(double[] outputs) {
        displace(kind, outputs, kind == ForwardModel.Kind.WHOLE_PULSE ? base : current, current);
        Su2Chart.follow(current[0], current[1], current[2], current[3], xi);
    }

    @Override
    public void restart(ComplexMatrix propagator) {
        Quaternion q = Quaternion.of(propagator);
        System.arraycopy(new double[] {q.w(), q.x(), q.y(), q.z()}, 0, base, 0, 4);
        System.arraycopy(base, 0, current, 0, 4);
        System.arraycopy(Su2Chart.coordinates(q), 0, xi, 0, 3);
    }

    @Override
    public double[] coordinates() {
        return xi;
    }

    @Override
    public void writeUnitary(double[] real, double[] imag, int at) {
        real[at] = current[0];
        real[at + 1] = -current[2];
        real[at + 2] = current[2];
        real[at + 3] = current[0];
        imag[at] = -current[3];
        imag[at + 1] = -current[1];
        imag[at + 2] = -current[1];
        imag[at + 3] = current[3];
    }

    @Override
    public double[] label(ComplexMatrix step) {
        return delta(Quaternion.of(step));
    }

    @Override
    public List<double[]> state() {
        return List.of(xi, base, current);
    }
}
