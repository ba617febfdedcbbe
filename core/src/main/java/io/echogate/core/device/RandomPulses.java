package io.echogate.core.device;

import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** The paper's test pulses: Gaussian Fourier coefficients, with the samples clipped to the device's limits. */
public final class RandomPulses {
    private final Device device;
    private final FourierGrid grid;
    private final List<Device.Limit> limits;

    public RandomPulses(Device device) {
        this.device = device;
        grid = new FourierGrid(device.shape().modes(), device.shape().steps());
        limits = device.limits();
    }

    /** The samples of one pulse. At strength 1 their r.m.s. is 0.36 of the limit: the paper's s.d. of 0.6 on its qubit. */
    public double[] next(Random random, double strength) {
        int modes = device.shape().modes();
        double[][] coefficients = new double[device.channels()][2 * modes + 1];
        for (int c = 0; c < coefficients.length; c++) {
            double deviation = strength * 0.36 * device.controls().get(c).limit() / Math.sqrt(modes + 1);
            Arrays.setAll(coefficients[c], k -> deviation * random.nextGaussian());
        }
        return clip(FourierGrid.interleave(grid.evaluateForTraining(coefficients)));
    }

    /** One pulse's worth of independent samples, uniform within the limits. */
    public double[] white(Random random) {
        double[] samples = new double[device.shape().steps() * device.channels()];
        Arrays.setAll(
                samples,
                i -> (2 * random.nextDouble() - 1)
                        * device.controls().get(i % device.channels()).limit());
        return clip(samples);
    }

    private double[] clip(double[] samples) {
        for (int at = 0; at < samples.length; at += device.channels()) {
            for (Device.Limit limit : limits) {
                double squares = 0;
                for (int c : limit.channels()) {
                    squares += samples[at + c] * samples[at + c];
                }
                double scale = Math.min(1, limit.limit() / Math.sqrt(squares));
                for (int c : limit.channels()) {
                    samples[at + c] *= scale;
                }
            }
        }
        return samples;
    }
}
