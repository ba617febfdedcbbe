package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.Layout;
import io.echogate.core.math.ComplexMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The states that a pulse is to map to others. Vectors run over all the device's levels, each real part before its imaginary
 * part. The infidelity of U is 1 − |Σ ⟨to|Z·U|from⟩|²/d², where Z holds the virtual Z rotations, if any.
 */
public record Aim(double[][] from, double[][] to, boolean virtualZ) {
    public static Aim of(Device device, Goal goal) {
        Goal.Transfer transfer = goal.transfer();
        return transfer != null
                ? new Aim(new double[][] {transfer.from()}, new double[][] {transfer.to()}, goal.virtualZ())
                : of(device.layout(), goal.gate(), goal.virtualZ());
    }

    public static Aim of(Layout layout, ComplexMatrix gate, boolean virtualZ) {
        int[] states = layout.computational();
        double[][] from = new double[states.length][2 * layout.dimension()];
        double[][] to = new double[states.length][2 * layout.dimension()];
        for (int j = 0; j < states.length; j++) {
            from[j][2 * states[j]] = 1;
            for (int i = 0; i < states.length; i++) {
                to[j][2 * states[i]] = gate.real(i, j);
                to[j][2 * states[i] + 1] = gate.imag(i, j);
            }
        }
        return new Aim(from, to, virtualZ);
    }

    /** The levels that the starting states occupy. */
    public int[] inputs() {
        return IntStream.range(0, from[0].length / 2)
                .filter(state -> Arrays.stream(from).anyMatch(vector -> occupies(vector, state)))
                .toArray();
    }

    static boolean occupies(double[] vector, int state) {
        return vector[2 * state] * vector[2 * state] + vector[2 * state + 1] * vector[2 * state + 1] > 1e-24;
    }

    /** Each pair {input, output} of levels that it joins. */
    List<int[]> moves() {
        List<int[]> moves = new ArrayList<>();
        for (int j = 0; j < from.length; j++) {
            for (int input = 0; input < from[j].length / 2; input++) {
                for (int output = 0; occupies(from[j], input) && output < to[j].length / 2; output++) {
                    if (occupies(to[j], output)) {
                        moves.add(new int[] {input, output});
                    }
                }
            }
        }
        return moves;
    }

    /** The states that U itself must give, when virtual Z rotations by these angles follow it. */
    public double[][] before(Layout layout, double[] angles) {
        return turned(to, state -> {
            double angle = 0;
            for (int q = 0; q < angles.length; q++) {
                angle += angles[q] * layout.occupation(state, q);
            }
            return angle;
        });
    }

    /** The vectors with each level multiplied by exp(−i·angle). */
    static double[][] turned(double[][] vectors, IntToDoubleFunction angleOfLevel) {
        double[][] turned = new double[vectors.length][vectors[0].length];
        for (int j = 0; j < vectors.length; j++) {
            double[] vector = vectors[j];
            for (int at = 0; at < vector.length; at += 2) {
                if (vector[at] != 0 || vector[at + 1] != 0) {
                    double angle = angleOfLevel.applyAsDouble(at / 2);
                    double cos = Math.cos(angle);
                    double sin = Math.sin(angle);
                    turned[j][at] = cos * vector[at] + sin * vector[at + 1];
                    turned[j][at + 1] = cos * vector[at + 1] - sin * vector[at];
                }
            }
        }
        return turned;
    }

    /** That of a propagator as it stands, with no Z rotations after it. */
    double infidelity(ComplexMatrix propagator) {
        double[][] images = Arrays.stream(from).map(propagator::apply).toArray(double[][]::new);
        double real = 0;
        double imag = 0;
        for (int j = 0; j < images.length; j++) {
            double[] target = to[j];
            for (int at = 0; at < target.length; at += 2) {
                real += (target[at] * images[j][at] + target[at + 1] * images[j][at + 1]) / images.length;
                imag += (target[at] * images[j][at + 1] - target[at + 1] * images[j][at]) / images.length;
            }
        }
        // Summed as ‖U·from − τ·to‖²/d, which is 1 − |τ|² without the cancellation.
        double sum = 0;
        for (int j = 0; j < images.length; j++) {
            double[] target = to[j];
            for (int at = 0; at < target.length; at += 2) {
                double x = images[j][at] - real * target[at] + imag * target[at + 1];
                double y = images[j][at + 1] - real * target[at + 1] - imag * target[at];
                sum += x * x + y * y;
            }
        }
        return Math.min(1, sum / images.length);
    }
}
