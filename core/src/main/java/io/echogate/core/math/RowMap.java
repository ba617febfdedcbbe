package io.echogate.core.math;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The weights of y = start + W·x, or of y = start + W·x + V·x², for many rows x. They lie in one array, a panel of outputs at a
 * time and in it an input at a time, W before V. A panel skips the inputs at either end that it does not read.
 *
 * @param start as long as a row y: the outputs, rounded up to whole panels
 * @param firsts the first input of each panel
 * @param ends the input after its last
 */
public record RowMap(int inputs, boolean squares, double[] start, int[] firsts, int[] ends, double[] values) {
    /** At least two vectors wide. */
    static final int PANEL = 2 * Math.max(4, LaneKernels.active().padded(1));

    /** With a row of W for each output. */
    public static RowMap linear(double[] start, double[][] weights) {
        return of(start, new double[][][] {weights});
    }

    public static RowMap quadratic(double[] start, double[][] weights, double[][] ofSquares) {
        return of(start, new double[][][] {weights, ofSquares});
    }

    private static RowMap of(double[] start, double[][][] powers) {
        int inputs = powers[0][0].length;
        int panels = (start.length + PANEL - 1) / PANEL;
        int[] firsts = new int[panels];
        int[] ends = new int[panels];
        double[] values = new double[panels * inputs * powers.length * PANEL];
        Arrays.fill(firsts, inputs);
        for (int power = 0; power < powers.length; power++) {
            for (int output = 0; output < start.length; output++) {
                int panel = output / PANEL;
                double[] row = powers[power][output];
                for (int input :
                        IntStream.range(0, inputs).filter(i -> row[i] != 0).toArray()) {
                    values[PANEL * ((panel * inputs + input) * powers.length + power) + output % PANEL] = row[input];
                    firsts[panel] = Math.min(firsts[panel], input);
                    ends[panel] = Math.max(ends[panel], input + 1);
                }
            }
        }
        return new RowMap(inputs, powers.length > 1, Arrays.copyOf(start, panels * PANEL), firsts, ends, values);
    }

    public int outputPitch() {
        return start.length;
    }

    /** Where an output's weight of input 0 is. */
    int place(int output) {
        return (squares ? 2 : 1) * PANEL * inputs * (output / PANEL) + output % PANEL;
    }
}
