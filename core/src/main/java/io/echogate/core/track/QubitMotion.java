package io.echogate.core.track;

import io.echogate.core.device.Device;
import io.echogate.core.device.QubitAxes;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.lie.Su2Chart;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Trig;
import java.util.Arrays;
import java.util.List;

/** A qubit's propagator as a quaternion, with ZYZ coordinates. */
final class QubitMotion implements Motion {
    private final ForwardModel.Kind kind;
    private final Quaternion halfDrift;
    private final double[] xi = new double[3];

    /** Û at the last mark, which a whole-pulse readout multiplies. */
    private final double[] base = {1, 0, 0, 0};

    private final double[] current = {1, 0, 0, 0};

    // Three values for each step of a block: the half angles of its motion, and later the points whose angles give ξ̂.
    private final double[] sines = new double[3 * BLOCK];
    private final double[] cosines = new double[3 * BLOCK];
    private final double[] angles = new double[3 * BLOCK];
    private final double[] displacements = new double[4 * BLOCK];

    QubitMotion(Device device, ForwardModel.Kind kind) {
        this.kind = kind;
        halfDrift = halfDrift(device, kind);
    }

    /** The D of a step D·{@link #displacement}·D. Taking the drift out keeps the readout far from the chart's poles. */
    static Quaternion halfDrift(Device device, ForwardModel.Kind kind) {
        if (kind != ForwardModel.Kind.RELATIVE_STEP) {
            return Quaternion.IDENTITY;
        }
        QubitAxes axes = new QubitAxes(device);
        return Quaternion.rotation(axes.drift(0) / 2, axes.drift(1) / 2, axes.drift(2) / 2)
                .normalized();
    }

    /** The motion that one readout stands for. */
    static Quaternion displacement(ForwardModel.Kind kind, double[] outputs) {
        double[] q = new double[4];
        displace(
                kind,
                Arrays.copyOf(outputs, Kernels.BATCH),
                1,
                new double[Kernels.BATCH],
                new double[Kernels.BATCH],
                q);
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

    /** Writes the quaternion of each row of outputs, without the objects that {@link Quaternion} would allocate. */
    private static void displace(
            ForwardModel.Kind kind, double[] delta, int rows, double[] sin, double[] cos, double[] out) {
        if (kind == ForwardModel.Kind.TWIN) {
            for (int row = 0; row < rows; row++) {
                double x = delta[3 * row];
                double y = delta[3 * row + 1];
                double z = delta[3 * row + 2];
                double halfAngleSquared = (x * x + y * y + z * z) / 4;
                double half = Trig.sincOfRoot(halfAngleSquared) / 2;
                out[4 * row] = Trig.cosOfRoot(halfAngleSquared);
                out[4 * row + 1] = half * x;
                out[4 * row + 2] = half * y;
                out[4 * row + 3] = half * z;
            }
            return;
        }
        Kernels.active().halfAngles(delta, 3 * rows, sin, cos);
        // Φ(ξ₀ + δ)Φ(ξ₀)⁻¹ works out as exp(iδ₁σz/2)·exp(iδ₂σy/2)·exp(−iδ₃σx/2).
        for (int row = 0; row < rows; row++) {
            int at = 3 * row;
            double cc = cos[at] * cos[at + 1];
            double ss = sin[at] * sin[at + 1];
            double cs = cos[at] * sin[at + 1];
            double sc = sin[at] * cos[at + 1];
            double c3 = cos[at + 2];
            double s3 = sin[at + 2];
            out[4 * row] = cc * c3 + ss * s3;
            out[4 * row + 1] = cc * s3 - ss * c3;
            out[4 * row + 2] = -cs * c3 - sc * s3;
            out[4 * row + 3] = cs * s3 - sc * c3;
        }
    }

    @Override
    public void advance(double[] outputs, int rows, Trajectory out, int first) {
        displace(kind, outputs, rows, sines, cosines, displacements);
        if (kind == ForwardModel.Kind.RELATIVE_STEP) {
            addDrift(rows);
        }
        compose(rows, out, first);
        Kernels.active().atan2(sines, cosines, 3 * rows, angles);
        Su2Chart.follow(xi[0], xi[1], xi[2], angles, rows);
        System.arraycopy(angles, 0, out.xi(), 3 * first, 3 * rows);
        System.arraycopy(angles, 3 * (rows - 1), xi, 0, 3);
    }

    /** Turns each displacement q into D·q·D, which for a unit D is 2·Re(Dq)·D − q̄. */
    private void addDrift(int rows) {
        double w = halfDrift.w();
        double x = halfDrift.x();
        double y = halfDrift.y();
        double z = halfDrift.z();
        double[] q = displacements;
        for (int at = 0; at < 4 * rows; at += 4) {
            double twice = 2 * ((w * q[at] - x * q[at + 1]) - (y * q[at + 2] + z * q[at + 3]));
            q[at] = twice * w - q[at];
            q[at + 1] += twice * x;
            q[at + 2] += twice * y;
            q[at + 3] += twice * z;
        }
    }

    private void compose(int rows, Trajectory out, int first) {
        double w = current[0];
        double x = current[1];
        double y = current[2];
        double z = current[3];
        boolean fromMark = kind == ForwardModel.Kind.WHOLE_PULSE;
        for (int row = 0; row < rows; row++) {
            double qw = fromMark ? base[0] : w;
            double qx = fromMark ? base[1] : x;
            double qy = fromMark ? base[2] : y;
            double qz = fromMark ? base[3] : z;
            double dw = displacements[4 * row];
            double dx = displacements[4 * row + 1];
            double dy = displacements[4 * row + 2];
            double dz = displacements[4 * row + 3];
            // One Newton step toward norm 1 removes the rounding of the last product, while this one is being formed.
            double scale = 1.5 - 0.5 * ((qw * qw + qx * qx) + (qy * qy + qz * qz));
            w = scale * ((dw * qw - dx * qx) - (dy * qy + dz * qz));
            x = scale * ((dw * qx + dx * qw) + (dy * qz - dz * qy));
            y = scale * ((dw * qy + dy * qw) + (dz * qx - dx * qz));
            z = scale * ((dw * qz + dz * qw) + (dx * qy - dy * qx));
            writeUnitary(w, x, y, z, out, first + row);
            sines[3 * row] = -z;
            cosines[3 * row] = w;
            sines[3 * row + 1] = Math.sqrt(x * x + y * y);
            cosines[3 * row + 1] = Math.sqrt(w * w + z * z);
            sines[3 * row + 2] = -x;
            cosines[3 * row + 2] = -y;
        }
        current[0] = w;
        current[1] = x;
        current[2] = y;
        current[3] = z;
    }

    @Override
    public void restart(ComplexMatrix propagator) {
        Quaternion q = Quaternion.forTracking(propagator);
        System.arraycopy(new double[] {q.w(), q.x(), q.y(), q.z()}, 0, base, 0, 4);
        System.arraycopy(base, 0, current, 0, 4);
        System.arraycopy(Su2Chart.coordinates(q), 0, xi, 0, 3);
    }

    @Override
    public void write(Trajectory out, int row) {
        System.arraycopy(xi, 0, out.xi(), 3 * row, 3);
        writeUnitary(current[0], current[1], current[2], current[3], out, row);
    }

    private static void writeUnitary(double w, double x, double y, double z, Trajectory out, int row) {
        double[] real = out.real();
        double[] imag = out.imag();
        real[4 * row] = w;
        real[4 * row + 1] = -y;
        real[4 * row + 2] = y;
        real[4 * row + 3] = w;
        imag[4 * row] = -z;
        imag[4 * row + 1] = -x;
        imag[4 * row + 2] = -x;
        imag[4 * row + 3] = z;
    }

    @Override
    public double[] label(ComplexMatrix step) {
        Quaternion whole = Quaternion.forTracking(step);
        Quaternion undo = halfDrift.inverse();
        return delta(kind == ForwardModel.Kind.RELATIVE_STEP ? undo.times(whole).times(undo) : whole);
    }

    @Override
    public List<double[]> state() {
        return List.of(xi, base, current);
    }
}
