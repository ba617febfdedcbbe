package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The parameters that synthesis varies. Each is a Fourier coefficient in units of its channel's limit, with higher modes
 * scaled down so that short steps are smooth pulses. In a whitened space the squared length of the
 * parameters is instead proportional to the energy. Zero ends hold for every parameter vector, by projection.
 */
public final class PulseSpace {
    private final Device device;
    private final FourierGrid samples;
    private final double[] limits;
    private final double[] taper;

    /** The unit vector along which one channel's parameters change u(0), or zero if the ends are free. */
    private final double[] endDirection;

    /** Likewise for u′(0), which must vanish too on a channel whose ends lie on a limit of zero. */
    private final double[] slopeDirection;

    private final boolean[] flatEnds;
    private final int[] channels;
    private final int[] firsts;

    public PulseSpace(Device device) {
        this(device, IntStream.range(0, device.channels()).toArray(), false);
    }

    /** The whitened space of some channels. The others stay at zero. */
    public static PulseSpace whitened(Device device, int[] channels) {
        return new PulseSpace(device, channels, true);
    }

    private PulseSpace(Device device, int[] channels, boolean whitened) {
        this.device = device;
        this.channels = channels;
        int modes = device.shape().modes();
        samples = new FourierGrid(modes, device.shape().steps());
        double[] own = device.channelLimits();
        limits = new double[own.length];
        flatEnds = new boolean[own.length];
        firsts = new int[own.length];
        for (int k = 0; k < channels.length; k++) {
            int c = channels[k];
            firsts[c] = k * (2 * modes + 1);
            limits[c] = whitened ? Statistics.max(own) : own[c];
            flatEnds[c] = hasFlatEnds(device, c);
        }
        taper = new double[2 * modes + 1];
        endDirection = new double[taper.length];
        double corner = Math.max(1, modes / 3.0);
        Arrays.setAll(
                taper,
                i -> whitened ? (i == 0 ? 1 : Math.sqrt(2)) : 1 / Math.hypot(1, (i > modes ? i - modes : i) / corner));
        slopeDirection = new double[taper.length];
        Arrays.setAll(slopeDirection, i -> i > modes ? (i - modes) * taper[i] : 0);
        double length = Math.sqrt(Statistics.sumOfSquares(slopeDirection));
        Arrays.setAll(slopeDirection, i -> i > modes ? slopeDirection[i] / length : 0);
        if (device.shape().zeroEnds()) {
            double norm = Math.sqrt(Statistics.sumOfSquares(Arrays.copyOf(taper, modes + 1)));
            Arrays.setAll(endDirection, i -> i <= modes ? taper[i] / norm : 0);
        }
    }

    public Device device() {
        return device;
    }

    public int size() {
        return channels.length * taper.length;
    }

    /** Where the parameters of one of its channels begin. */
    int first(int channel) {
        return firsts[channel];
    }

    int terms() {
        return taper.length;
    }

    public double[][] coefficients(double[] parameters) {
        double[][] coefficients = new double[limits.length][];
        for (int c = 0; c < limits.length; c++) {
            if (limits[c] == 0) {
                coefficients[c] = new double[terms()];
                continue;
            }
            double[] series = Arrays.copyOfRange(parameters, first(c), first(c) + terms());
            project(series, 0, c);
            for (int i = 0; i < series.length; i++) {
                series[i] *= taper[i] * limits[c];
            }
            coefficients[c] = series;
        }
        return coefficients;
    }

    /** The parameters of the nearest series, which may come from a shape with other modes. */
    public double[] parameters(double[][] coefficients) {
        double[] parameters = new double[size()];
        int modes = terms() / 2;
        int given = coefficients[0].length / 2;
        for (int c : channels) {
            for (int k = 0; k <= Math.min(modes, given); k++) {
                parameters[first(c) + k] = coefficients[c][k] / (taper[k] * limits[c]);
                if (k > 0) {
                    parameters[first(c) + modes + k] = coefficients[c][given + k] / (taper[k] * limits[c]);
                }
            }
            project(parameters, first(c), c);
        }
        return parameters;
    }

    public double[][] waveform(double[][] coefficients) {
        return samples.evaluate(coefficients);
    }

    /** Turns derivatives by the waveform into derivatives by the parameters. */
    double[] pullBack(double[][] byWaveform) {
        double[] row = new double[size()];
        for (int c : channels) {
            samples.pullBack(byWaveform[c], row, first(c));
            pullBackCoefficients(row, c);
        }
        return row;
    }

    /** Turns one channel's part of a row from derivatives by coefficients into derivatives by parameters. */
    void pullBackCoefficients(double[] row, int channel) {
        int first = first(channel);
        for (int i = 0; i < taper.length; i++) {
            row[first + i] *= taper[i] * limits[channel];
        }
        project(row, first, channel);
    }

    private void project(double[] values, int first, int channel) {
        remove(endDirection, 0, taper.length / 2 + 1, values, first);
        if (flatEnds[channel]) {
            remove(slopeDirection, taper.length / 2 + 1, taper.length, values, first);
        }
    }

    private static void remove(double[] direction, int from, int to, double[] values, int first) {
        double along = 0;
        for (int i = from; i < to; i++) {
            along += values[first + i] * direction[i];
        }
        for (int i = from; i < to; i++) {
            values[first + i] -= along * direction[i];
        }
    }

    static boolean hasFlatEnds(Device device, int channel) {
        Device.Control control = device.controls().get(channel);
        return device.shape().zeroEnds() && (control.min() == 0 || control.max() == 0);
    }

    /** The channels that it varies. */
    public int[] channels() {
        return channels;
    }

    /** A random pulse whose r.m.s. is about this fraction of the limits. */
    public double[] random(Random random, double strength) {
        double deviation = strength / Math.sqrt((1 + Statistics.sumOfSquares(taper)) / 2);
        // Every channel is drawn, so that a seed gives a channel the same pulse in any space.
        double[] drawn = new double[limits.length * terms()];
        Arrays.setAll(drawn, i -> deviation * random.nextGaussian());
        double[] parameters = new double[size()];
        for (int c : channels) {
            System.arraycopy(drawn, c * terms(), parameters, first(c), terms());
        }
        return parameters;
    }
}
