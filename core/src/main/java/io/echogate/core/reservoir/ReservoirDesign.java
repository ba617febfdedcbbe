package io.echogate.core.reservoir;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import java.util.Arrays;
import java.util.Random;

/**
 * The hyperparameters of an echo-state network.
 *
 * @param size R, the number of nodes
 * @param entriesInRow non-zero recurrent weights of each node; R or more makes W dense
 * @param spectralRadius ρ
 * @param leak α
 * @param inputScale σ_in: input weights are uniform in ±σ_in
 * @param biasScale biases are uniform in ± this
 * @param squares R_q, the number of nodes whose squares are features
 */
public record ReservoirDesign(
        int size,
        int entriesInRow,
        double spectralRadius,
        double leak,
        double inputScale,
        double biasScale,
        int squares) {
    public static final int LARGEST = 4096;

    public ReservoirDesign {
        if (size < 1 || size > LARGEST) {
            throw new InvalidInputException("reservoir size " + size + " is outside the limit of 1 to " + LARGEST);
        }
        if (!(leak > 0 && leak <= 1)) {
            throw new InvalidInputException("the leak rate must be above 0 and at most 1, not " + Text.number(leak));
        }
        if (entriesInRow < 1) {
            throw new InvalidInputException("each node needs at least 1 recurrent weight, not " + entriesInRow);
        }
        for (double value : new double[] {spectralRadius, inputScale, biasScale, squares}) {
            if (!(value >= 0 && value <= 1e6)) {
                throw new InvalidInputException(
                        "the spectral radius, the scales and the number of squares must be from 0 to 1e6, not "
                                + Text.number(value));
            }
        }
    }

    /** Draws a reservoir that divides each input by its unit. */
    public Reservoir build(double[] inputUnits, long seed) {
        Random random = new Random(seed);
        Recurrence recurrence = Recurrence.random(size, entriesInRow, spectralRadius, random);
        double[][] input = Recurrence.mapped(
                new double[inputUnits.length][size], zero -> inputScale * (2 * random.nextDouble() - 1));
        double[] bias = new double[size];
        Arrays.setAll(bias, i -> biasScale * (2 * random.nextDouble() - 1));
        double[] leaks = new double[size];
        Arrays.fill(leaks, leak);
        return new Reservoir(
                recurrence,
                input,
                bias,
                leaks,
                Math.min(squares, size),
                Arrays.stream(inputUnits).map(unit -> 1 / unit).toArray());
    }
}
