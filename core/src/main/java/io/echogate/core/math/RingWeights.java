package io.echogate.core.math;

import java.util.Arrays;

/**
 * The weights of a reservoir with α = 1, two cyclic diagonals and a multiple of {@link Kernels#BATCH} nodes.
 *
 * @param input a row an input, and an even number of rows
 * @param gentleInput while no input is larger than this, no node's drive can pass {@link Bundles#GENTLE}
 */
public record RingWeights(double[] bias, double[][] input, int[] offsets, double[][] diagonals, double gentleInput) {
    public static RingWeights of(double[] bias, double[][] input, int[] offsets, double[][] diagonals) {
        double gentleInput = Double.POSITIVE_INFINITY;
        for (int node = 0; node < bias.length; node++) {
            double room = Bundles.GENTLE
                    - (Math.abs(bias[node]) + Math.abs(diagonals[0][node]) + Math.abs(diagonals[1][node]));
            double inputWeights = 0;
            for (double[] row : input) {
                inputWeights += Math.abs(row[node]);
            }
            gentleInput = Math.min(gentleInput, room / inputWeights);
        }
        double[][] even = new double[input.length + input.length % 2][];
        Arrays.setAll(even, c -> c < input.length ? input[c] : new double[bias.length]);
        return new RingWeights(bias, even, offsets, diagonals, gentleInput);
    }
}
