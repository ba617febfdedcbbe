package io.echogate.core.synthesis;

import io.echogate.core.device.Circuit;
import io.echogate.core.device.Device;
import io.echogate.core.device.PulseShape;
import io.echogate.core.device.Scope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A first pulse of a cold search.
 *
 * @param channels those that the search may use from it
 */
record Start(int[] channels, double[][] coefficients) {
    /** Too faint to choose a direction, so that the first step goes the shortest way to the target. */
    private static final double FAINT = 1e-5;

    static Starts all(Problem problem) {
        if (problem.device().circuit() != null) {
            return new CircuitStarts(problem).all();
        }
        int[] every = IntStream.range(0, problem.device().channels()).toArray();
        return new Starts(List.of(() -> random(problem, every, Search.COLD_STRENGTHS.length + 1)));
    }

    /** A faint pulse, and then seeded smooth ones of several strengths. */
    static List<Start> random(Problem problem, int[] channels, int count) {
        Device device = problem.device();
        PulseSpace smooth = new PulseSpace(device);
        List<Start> starts = new ArrayList<>();
        for (int n = 0; n < count; n++) {
            double strength = n == 0 ? FAINT : Search.COLD_STRENGTHS[(n - 1) % Search.COLD_STRENGTHS.length];
            double[][] coefficients = smooth.coefficients(smooth.random(Search.random(problem.goal(), n), strength));
            for (int c : channels) {
                // A lopsided channel starts around the middle of its range.
                Device.Control control = device.controls().get(c);
                double[] middle = flatTop(device.shape(), 1, 2 * strength * (control.min() + control.max()));
                coefficients[c] = LinearModel.moved(coefficients[c], middle);
            }
            starts.add(new Start(channels, coefficients));
        }
        return starts;
    }

    /** The series of a centred plateau over a fraction of the pulse, with edges as steep as the modes allow. */
    static double[] flatTop(PulseShape shape, double fraction, double height) {
        int modes = shape.modes();
        double width = fraction * (shape.zeroEnds() ? 1 - 1.0 / (modes + 1) : 1);
        double[] series = new double[2 * modes + 1];
        series[0] = height * width;
        for (int k = 1; k <= modes; k++) {
            double window = Math.cos(Math.PI * k / (2 * (modes + 1)));
            series[k] = height * 2 * Math.sin(Math.PI * k * width) / (Math.PI * k) * (k % 2 == 0 ? 1 : -1) * window;
        }
        return series;
    }

    /** The channels that a series uses, with both quadratures of each of its drives. Never none. */
    static int[] linesOf(Device device, double[][] series) {
        Circuit circuit = device.circuit();
        int[] used = Scope.used(series);
        return circuit == null
                ? IntStream.range(0, series.length).toArray()
                : Arrays.stream(used.length > 0 ? used : new int[] {series.length - 1})
                        .flatMap(c -> c < circuit.fluxChannel(0) ? IntStream.of(c & ~1, c | 1) : IntStream.of(c))
                        .distinct()
                        .toArray();
    }
}
