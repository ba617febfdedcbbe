package io.echogate.core.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Loops;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SegmentedBlockTest {
    private static final double START = 3.7;
    private static final double NUDGE = 1e-5;

    /** Half a sine and its overtones on each line, at a share of the line's wider limit. */
    private static double[][] waveform(Device device, int[] lines, int steps, int overtone, double share) {
        double[][] waveform = new double[device.channels()][steps];
        for (int line : lines) {
            Device.Control control = device.controls().get(line);
            double peak = share * (-control.min() > control.max() ? control.min() : control.max());
            Arrays.setAll(waveform[line], n -> peak * Math.sin(Math.PI * (overtone + line % 2) * (n + 0.5) / steps));
        }
        return waveform;
    }

    private static Propagation propagation(Device device, int[] lines, int steps, Scope.Detail detail) {
        return Plant.exact(device)
                .propagation(new Scope(steps, lines, device.layout().computational(), START, detail), () -> {});
    }

    /** The steps are no multiple of the lanes, so the last segment is short. */
    @ParameterizedTest
    @CsvSource({"flux-pair, 4, 97", "coupler-pair, 4 5, 101", "cr-pair, 2 3 4 5, 203", "flux-pair, 0 1, 3"})
    void segmentsSideBySideAgreeWithOneStepAfterAnother(String name, String used, int steps) {
        Device device = BuiltInDevices.named(name);
        int[] lines =
                Arrays.stream(used.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
        int[] states = device.layout().computational();
        double[][] waveform = waveform(device, lines, steps, 1, 0.5);
        double[] exact = propagation(device, lines, steps, Scope.Detail.EXACT)
                .propagate(waveform)
                .select(states)
                .toInterleaved();
        assertThat(propagation(device, lines, steps, Scope.Detail.SMOOTH)
                        .propagate(waveform)
                        .select(states)
                        .toInterleaved())
                .containsExactly(exact, within(1e-11));
        assertThat(propagation(device, lines, steps, Scope.Detail.SKETCH)
                        .propagate(waveform)
                        .select(states)
                        .toInterleaved())
                .containsExactly(exact, within(1e-2));
    }

    @ParameterizedTest
    @CsvSource({"flux-pair, 4", "coupler-pair, 4 5", "cr-pair, 2 3 4 5"})
    void theSlopeAlongASmoothChangeIsTheFiniteDifference(String name, String used) {
        Device device = BuiltInDevices.named(name);
        int[] lines =
                Arrays.stream(used.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
        int steps = device.shape().steps();
        double[][] waveform = waveform(device, lines, steps, 1, 0.5);
        double[][] change = waveform(device, lines, steps, 3, 0.5);
        Propagation exact = propagation(device, lines, steps, Scope.Detail.EXACT);
        ComplexMatrix inverse = exact.propagate(waveform).adjoint();
        double[] above =
                inverse.times(exact.propagate(moved(waveform, change, NUDGE))).toInterleaved();
        double[] below =
                inverse.times(exact.propagate(moved(waveform, change, -NUDGE))).toInterleaved();

        Propagation smooth = propagation(device, lines, steps, Scope.Detail.SMOOTH);
        smooth.propagate(waveform);
        int[] entries = smooth.entries();
        double[][][] jacobian = new double[2 * entries.length][device.channels()][steps];
        smooth.differentiate(jacobian, 0);
        double[] slopes = new double[jacobian.length];
        double[] differences = new double[jacobian.length];
        for (int row = 0; row < slopes.length; row++) {
            int at = 2 * entries[row / 2] + row % 2;
            differences[row] = (above[at] - below[at]) / (2 * NUDGE);
            for (int line : lines) {
                slopes[row] += Loops.dot(jacobian[row][line], change[line]);
            }
        }
        double size = Math.sqrt(Loops.dot(differences, differences));
        assertThat(size).isGreaterThan(0.1);
        for (int row = 0; row < slopes.length; row++) {
            int state = entries[row / 2] / device.dimension();
            boolean leaks = Arrays.stream(device.layout().computational()).noneMatch(own -> own == state);
            // Leakage to a coupler turns by radians in a sample, where the quadrature is coarse by design.
            double tolerance = leaks && device.circuit().transmons().size() > 2 ? 1e-3 : 1e-4;
            assertThat(slopes[row]).as("row " + row).isCloseTo(differences[row], within(tolerance * size));
        }
    }

    private static double[][] moved(double[][] waveform, double[][] change, double by) {
        double[][] moved = new double[waveform.length][waveform[0].length];
        for (int c = 0; c < moved.length; c++) {
            for (int n = 0; n < moved[c].length; n++) {
                moved[c][n] = waveform[c][n] + by * change[c][n];
            }
        }
        return moved;
    }
}
