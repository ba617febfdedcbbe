package io.echogate.core.math;

import java.util.List;

/**
 * The weights of a small reservoir with α = 1 and of its readout in one array, a bundle of {@link Kernels#BATCH} nodes at a
 * time. A bundle has {@link #LINES} lines of one weight a node: the bias, three inputs, two cyclic diagonals, and then for
 * each of three outputs the weights of r and of r².
 *
 * @param size the nodes, a whole number of bundles
 * @param firstOffset node i reads node i + this through the first diagonal
 * @param gentleInput while no input is larger than this, no node's drive can pass {@link #GENTLE}
 */
public record Bundles(double[] values, int size, int firstOffset, int secondOffset, double gentleInput) {
    public static final int INPUTS = 3;
    public static final int OUTPUTS = 3;

    /** Up to here the 11/10 Padé approximant is tanh to rounding. */
    static final double GENTLE = 1.75;

    static final int FIRST_DIAGONAL = 1 + INPUTS;
    static final int FIRST_OUTPUT = FIRST_DIAGONAL + 2;
    static final int LINES = FIRST_OUTPUT + 2 * OUTPUTS;

    /** Takes the lines in their order, each with a weight for every node. */
    public static Bundles of(List<double[]> lines, int[] offsets) {
        int size = lines.get(0).length;
        double[] values = new double[LINES * size];
        double gentleInput = Double.POSITIVE_INFINITY;
        for (int node = 0; node < size; node++) {
            double room = GENTLE;
            double inputWeights = 0;
            for (int line = 0; line < LINES; line++) {
                double weight = lines.get(line)[node];
                values[index(node, line)] = weight;
                if (line > 0 && line < FIRST_DIAGONAL) {
                    inputWeights += Math.abs(weight);
                } else if (line < FIRST_OUTPUT) {
                    room -= Math.abs(weight);
                }
            }
            gentleInput = Math.min(gentleInput, room / inputWeights);
        }
        return new Bundles(values, size, offsets[0], offsets[1], gentleInput);
    }

    double weight(int node, int line) {
        return values[index(node, line)];
    }

    private static int index(int node, int line) {
        return LINES * (node - node % Kernels.BATCH) + Kernels.BATCH * line + node % Kernels.BATCH;
    }
}
