package io.echogate.core.device;

import io.echogate.core.math.ComplexMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The states of a block.
 *
 * @param states the bare ones, in order, which are the rows of its matrices
 * @param labels the same with the inputs first, which are the columns
 */
record BlockBasis(RotatingFrame frame, int[] states, int[] labels, int inputs) {
    static BlockBasis of(RotatingFrame frame, int[] states, int[] allInputs) {
        int[] wanted = Arrays.stream(allInputs)
                .filter(input -> Arrays.binarySearch(states, input) >= 0)
                .toArray();
        return new BlockBasis(
                frame,
                states,
                IntStream.concat(Arrays.stream(wanted), Arrays.stream(states))
                        .distinct()
                        .toArray(),
                wanted.length);
    }

    int size() {
        return states.length;
    }

    /** As {@link Propagation#entries} gives them. */
    IntStream entries(int dimension) {
        return IntStream.range(0, size() * inputs).map(e -> labels[e / inputs] * dimension + labels[e % inputs]);
    }

    /** The rows that it has in a Jacobian. */
    int rows() {
        return 2 * size() * inputs;
    }

    ComplexMatrix dressed(double time) {
        return frame.dressed(states, labels, time);
    }

    /** Copies a matrix between the labels into one between all the device's states. Both are interleaved. */
    void embed(double[] matrix, double[] whole, int dimension) {
        for (int row = 0, from = 0; row < labels.length; row++) {
            for (int label : labels) {
                int to = 2 * (labels[row] * dimension + label);
                whole[to] = matrix[from++];
                whole[to + 1] = matrix[from++];
            }
        }
    }
}
