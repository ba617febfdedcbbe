package io.echogate.core.twin;

import io.echogate.core.device.Device;
import java.util.List;

/**
 * Counts that are read after the ring-down cannot see a delay that all lines share, so the twin cannot tell how much of the
 * last few samples has reached the chip. That error is there during a pulse and at a mark, and does not add up.
 */
final class UnseenDelay {
    /** In samples: about the lag of a line that passes a pulse well. */
    private static final double USUAL = 3;

    /** For each channel of the chip, the infidelity that one sample of 1 makes. */
    private final double[] strengths;

    /** For each channel, the sum of the samples that may still be on their way. */
    private final double[] pending;

    private final double[] atMark = new double[1];

    /** Where the counts did see the delay, it adds nothing. */
    UnseenDelay(Device chip, boolean seen) {
        int[] computational = chip.layout().computational();
        strengths = chip.controls().stream()
                .mapToDouble(control -> seen
                        ? 0
                        : chip.dt()
                                * control.operator()
                                        .select(computational)
                                        .traceless()
                                        .norm())
                .map(size -> size * size / computational.length)
                .toArray();
        pending = new double[strengths.length];
    }

    void pass(double[] felt, int at) {
        for (int c = 0; c < pending.length; c++) {
            double sum = (1 - 1 / USUAL) * pending[c] + felt[at + c];
            pending[c] = Math.abs(sum) < 1e-100 ? 0 : sum;
        }
    }

    void mark() {
        atMark[0] = now();
    }

    double infidelity() {
        return atMark[0] + now();
    }

    private double now() {
        double sum = 0;
        for (int c = 0; c < pending.length; c++) {
            sum += strengths[c] * pending[c] * pending[c];
        }
        return sum;
    }

    List<double[]> state() {
        return List.of(pending, atMark);
    }
}
