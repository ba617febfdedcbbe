package io.echogate.core.device;

import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.ComplexMatrix;
import java.util.Arrays;

/** A two-level device as rotation vectors: one step turns the qubit by drift + Σ u·control. */
public final class QubitAxes {
    private final double[] drift;
    private final double[][] controls;

    public QubitAxes(Device device) {
        drift = axis(device.drift(), device.dt());
        controls = new double[device.channels()][];
        Arrays.setAll(controls, c -> axis(device.controls().get(c).operator(), device.dt()));
    }

    /** The θ with H·dt = θ·σ/2, up to a multiple of the identity. */
    private static double[] axis(ComplexMatrix h, double dt) {
        return new double[] {2 * h.real(1, 0) * dt, 2 * h.imag(1, 0) * dt, (h.real(0, 0) - h.real(1, 1)) * dt};
    }

    public double drift(int axis) {
        return drift[axis];
    }

    public double control(int channel, int axis) {
        return controls[channel][axis];
    }

    /** One component of the rotation vector of the sample that starts at {@code samples[at]}. */
    public double turn(double[] samples, int at, int axis) {
        double sum = drift[axis];
        for (int c = 0; c < controls.length; c++) {
            sum += samples[at + c] * controls[c][axis];
        }
        return sum;
    }

    /** The exact motion of that sample. */
    public Quaternion step(double[] samples, int at) {
        return Quaternion.rotation(turn(samples, at, 0), turn(samples, at, 1), turn(samples, at, 2));
    }

    /** The exact propagator of samples, a row a step, without its global phase. */
    public Quaternion propagate(double[] samples) {
        Quaternion product = Quaternion.IDENTITY;
        for (int at = 0; at < samples.length; at += controls.length) {
            product = step(samples, at).times(product);
        }
        return product;
    }
}
