package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Holds the nearer of a channel's two unequal limits. A series with zero ends touches a limit of zero there, so it is written
 * as sin²(πt/T)·v(t), and the limit is held on v, which has one mode fewer. Immutable.
 */
final class SideGuard {
    /** The margin kept at each stage, as a fraction of the channel's range. */
    private static final double[] MARGINS = {0.01, 2e-3, 3e-4};

    private static final int POINTS_PER_MODE = 96;

    private final PulseSpace space;
    private final int channel;

    /** The guarded series is sign·u or sign·v, and must not exceed the bound. */
    private final double sign;

    private final double bound;
    private final double range;
    private final boolean divided;
    private final FourierGrid grid;

    /** The guarded series' values for each unit coefficient of u. */
    private final double[][] responses;

    SideGuard(PulseSpace space, int channel) {
        this.space = space;
        this.channel = channel;
        Device.Control control = space.device().controls().get(channel);
        sign = control.max() < -control.min() ? 1 : -1;
        bound = Math.min(control.max(), -control.min());
        range = control.limit();
        divided = PulseSpace.hasFlatEnds(space.device(), channel);
        int modes = space.terms() / 2;
        grid = new FourierGrid(modes, POINTS_PER_MODE * Math.max(1, modes));
        double[][] units = new double[space.terms()][];
        Arrays.setAll(
                units,
                i -> guarded(IntStream.range(0, units.length)
                        .mapToDouble(k -> k == i ? 1 : 0)
                        .toArray()));
        responses = grid.evaluate(units);
    }

    /** From u = (1 − cos)·v/2, whose mode k is vₖ/2 − (vₖ₋₁ + vₖ₊₁)/4, solved from the highest mode down. */
    private double[] guarded(double[] series) {
        int modes = series.length / 2;
        if (!divided) {
            return Arrays.stream(series).map(value -> sign * value).toArray();
        }
        double[] cos = new double[modes + 2];
        double[] sin = new double[modes + 2];
        double[] quotient = new double[series.length];
        for (int k = modes; k >= 1; k--) {
            cos[k - 1] = 2 * cos[k] - cos[k + 1] - 4 * series[k];
            sin[k - 1] = 2 * sin[k] - sin[k + 1] - 4 * series[modes + k];
            quotient[k] = sign * cos[k];
            quotient[modes + k] = sign * sin[k];
        }
        quotient[0] = sign * cos[0] / 2;
        return quotient;
    }

    private double[] values(double[] series) {
        return grid.evaluate(new double[][] {guarded(series)})[0];
    }

    /** The series itself if it keeps the limit at every time; otherwise a copy that is shifted or scaled until it does. */
    double[] within(double[] series) {
        double[] guarded = guarded(series);
        int modes = series.length / 2;
        double curvature = 0;
        for (int k = 1; k <= modes; k++) {
            curvature += k * k * Math.hypot(guarded[k], guarded[modes + k]);
        }
        double peak = Statistics.max(values(series)) + Math.pow(2 * Math.PI / grid.points(), 2) / 8 * curvature;
        if (peak <= bound) {
            return series;
        }
        if (bound > 0) {
            return Arrays.stream(series)
                    .map(value -> value * bound / peak * (1 - 1e-14))
                    .toArray();
        }
        double shift = sign * (peak + 1e-9 * range);
        double[] shifted = series.clone();
        shifted[0] -= divided ? shift / 2 : shift;
        if (divided) {
            shifted[1] += shift / 2;
        }
        return shifted;
    }

    /** Adds each point at which the series passes the stage's margin. The stiffness weighs the mean squared excess. */
    void addExcesses(double[] series, int stage, double stiffness, List<LimitGuard.Excess> excesses) {
        double weight = Math.sqrt(stiffness / grid.points()) / range;
        double level = bound - MARGINS[stage] * (bound > 0 ? bound : range);
        double[] values = values(series);
        for (int i = 0; i < values.length; i++) {
            int point = i;
            if (values[i] > level) {
                excesses.add(new LimitGuard.Excess(weight * (values[i] - level), () -> row(point, weight)));
            }
        }
    }

    private double[] row(int point, double weight) {
        double[] row = new double[space.size()];
        for (int i = 0; i < responses.length; i++) {
            row[space.first(channel) + i] = weight * responses[i][point];
        }
        space.pullBackCoefficients(row, channel);
        return row;
    }

    int channel() {
        return channel;
    }
}
