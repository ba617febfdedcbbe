package io.echogate.bench;

import io.echogate.core.device.Device;
import io.echogate.core.device.QubitAxes;
import io.echogate.core.lie.Su2Chart;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Trig;
import io.echogate.core.track.Trajectory;

/** A qubit's exact steps in closed form, with Û and its coordinates found in blocks as the tracker finds them. */
final class ExactQubitSteps {
    private static final int BLOCK = 64;

    private final QubitAxes axes;
    private final int channels;
    private final double[] current = {1, 0, 0, 0};
    private final double[] xi = new double[3];
    private final double[] ys = new double[3 * BLOCK];
    private final double[] xs = new double[3 * BLOCK];
    private final double[] angles = new double[3 * BLOCK];

    ExactQubitSteps(Device device) {
        axes = new QubitAxes(device);
        channels = device.channels();
    }

    void run(double[] samples, int at, int rows, Trajectory out) {
        for (int first = 0; first < rows; first += BLOCK) {
            int count = Math.min(BLOCK, rows - first);
            compose(samples, at + first * channels, count, out, first);
            Kernels.active().atan2(ys, xs, 3 * count, angles);
            Su2Chart.follow(xi[0], xi[1], xi[2], angles, count);
            System.arraycopy(angles, 0, out.xi(), 3 * first, 3 * count);
            System.arraycopy(angles, 3 * (count - 1), xi, 0, 3);
        }
    }

    private void compose(double[] samples, int at, int rows, Trajectory out, int first) {
        double w = current[0];
        double x = current[1];
        double y = current[2];
        double z = current[3];
        for (int row = 0; row < rows; row++) {
            double a = axes.turn(samples, at + row * channels, 0);
            double b = axes.turn(samples, at + row * channels, 1);
            double c = axes.turn(samples, at + row * channels, 2);
            double halfAngleSquared = (a * a + b * b + c * c) / 4;
            double half = Trig.sincOfRoot(halfAngleSquared) / 2;
            double cos = Trig.cosOfRoot(halfAngleSquared);
            a *= half;
            b *= half;
            c *= half;
            double nextW = (cos * w - a * x) - (b * y + c * z);
            double nextX = (cos * x + a * w) + (b * z - c * y);
            double nextY = (cos * y + b * w) + (c * x - a * z);
            z = (cos * z + c * w) + (a * y - b * x);
            w = nextW;
            x = nextX;
            y = nextY;
            write(w, x, y, z, out, 4 * (first + row));
            ys[3 * row] = -z;
            xs[3 * row] = w;
            ys[3 * row + 1] = Math.sqrt(x * x + y * y);
            xs[3 * row + 1] = Math.sqrt(w * w + z * z);
            ys[3 * row + 2] = -x;
            xs[3 * row + 2] = -y;
        }
        current[0] = w;
        current[1] = x;
        current[2] = y;
        current[3] = z;
    }

    private static void write(double w, double x, double y, double z, Trajectory out, int at) {
        out.real()[at] = w;
        out.real()[at + 1] = -y;
        out.real()[at + 2] = y;
        out.real()[at + 3] = w;
        out.imag()[at] = -z;
        out.imag()[at + 1] = -x;
        out.imag()[at + 2] = -x;
        out.imag()[at + 3] = z;
    }
}
