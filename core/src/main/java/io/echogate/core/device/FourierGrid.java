package io.echogate.core.device;

import io.echogate.core.math.Kernels;
import io.echogate.core.math.Loops;
import java.util.Arrays;

/** The functions 1, cos(2πkt/T) and sin(2πkt/T), in the order of {@link Pulse}, at the midpoints of equal intervals. */
public final class FourierGrid {
    private static final int SMALL = 4096;

    private final double[][] functions;

    public FourierGrid(int modes, int points) {
        double[] cos = new double[2 * points];
        double[] sin = new double[2 * points];
        Arrays.setAll(cos, i -> StrictMath.cos(Math.PI * i / points));
        Arrays.setAll(sin, i -> StrictMath.sin(Math.PI * i / points));
        functions = new double[2 * modes + 1][points];
        Arrays.fill(functions[0], 1);
        for (int k = 1; k <= modes; k++) {
            for (int i = 0; i < points; i++) {
                int phase = k * (2 * i + 1) % (2 * points);
                functions[k][i] = cos[phase];
                functions[modes + k][i] = sin[phase];
            }
        }
    }

    /** Whether a search on it is likely to be over before the vector kernels are compiled. */
    private boolean isSmall() {
        return functions.length * points() <= SMALL;
    }

    public int points() {
        return functions[0].length;
    }

    public double function(int index, int point) {
        return functions[index][point];
    }

    /** The values of each channel's series, a row a channel. */
    public double[][] evaluate(double[][] coefficients) {
        return evaluate(coefficients, isSmall());
    }

    /** The same with a rounding that never changes, since a model that is trained again must have its checkpoints' digest. */
    double[][] evaluateForTraining(double[][] coefficients) {
        return evaluate(coefficients, false);
    }

    private double[][] evaluate(double[][] coefficients, boolean inLoops) {
        double[][] values = new double[coefficients.length][];
        for (int c = 0; c < values.length; c++) {
            values[c] = new double[points()];
            if (inLoops) {
                Loops.addCombination(functions, coefficients[c], values[c]);
            } else {
                Kernels.active().addCombination(functions, coefficients[c], 0, values[c]);
            }
        }
        return values;
    }

    /** Turns a derivative by the values into one by the coefficients, written from {@code out[first]}. */
    public void pullBack(double[] byValue, double[] out, int first) {
        if (isSmall()) {
            for (int j = 0; j < functions.length; j++) {
                out[first + j] = Loops.dot(functions[j], byValue);
            }
        } else {
            Kernels.active().dotRows(functions, byValue, out, first);
        }
    }

    /** From a row a channel to one array with a row a step. */
    public static double[] interleave(double[][] waveform) {
        double[] samples = new double[waveform.length * waveform[0].length];
        for (int c = 0; c < waveform.length; c++) {
            double[] row = waveform[c];
            for (int k = 0, at = c; k < row.length; k++, at += waveform.length) {
                samples[at] = row[k];
            }
        }
        return samples;
    }

    /** The inverse of {@link #interleave}. */
    public static double[][] separate(double[] samples, int channels) {
        double[][] waveform = new double[channels][samples.length / channels];
        for (int i = 0; i < samples.length; i++) {
            waveform[i % channels][i / channels] = samples[i];
        }
        return waveform;
    }
}
