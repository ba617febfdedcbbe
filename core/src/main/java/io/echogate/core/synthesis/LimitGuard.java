package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.math.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds a device's limits on the Fourier series itself, at every time and not only at the samples. Immutable. */
public final class LimitGuard {
    /** Ever closer approaches to the limits: the points checked in a period of the highest mode, and the margin kept. */
    private static final int[] POINTS_PER_MODE = {24, 160, 160};

    private static final double[] MARGINS = {0.02, 3e-4, 0};
    static final int STAGES = MARGINS.length;

    /** The weight of the squared excess, integrated over the pulse, against the infidelity. */
    private static final double STIFFNESS = 30;

    private final PulseSpace space;
    private final int[][] groups;
    private final double[] limits;
    private final FourierGrid coarse;
    private final SideGuard[] sides;
    private volatile @Nullable FourierGrid fine;

    public LimitGuard(PulseSpace space) {
        this.space = space;
        List<Device.Limit> all = space.device().limits().stream()
                .filter(limit -> Arrays.stream(space.channels()).anyMatch(limit.channels()::contains))
                .toList();
        sides = Arrays.stream(space.channels())
                .filter(c -> !space.device().controls().get(c).symmetric())
                .mapToObj(c -> new SideGuard(space, c))
                .toArray(SideGuard[]::new);
        groups = all.stream()
                .map(limit ->
                        limit.channels().stream().mapToInt(Integer::intValue).toArray())
                .toArray(int[][]::new);
        limits = all.stream().mapToDouble(Device.Limit::limit).toArray();
        coarse = newGrid(0);
    }

    public PulseSpace space() {
        return space;
    }

    private FourierGrid newGrid(int stage) {
        return new FourierGrid(space.terms() / 2, POINTS_PER_MODE[stage] * Math.max(1, space.terms() / 2));
    }

    /** The fine grid is built on first need: most pulses stay well inside their limits. */
    private FourierGrid grid(int stage) {
        if (stage == 0) {
            return coarse;
        }
        FourierGrid known = fine;
        if (known == null) {
            fine = known = newGrid(stage);
        }
        return known;
    }

    /** An upper bound on the series' largest fraction of any limit, from its values on a grid. */
    public double bound(double[][] coefficients, double[][] values) {
        double worst = 0;
        for (int g = 0; g < groups.length; g++) {
            worst = Math.max(worst, bound(g, coefficients, values));
        }
        return worst;
    }

    /** Between points a spacing h apart, a function rises above them by at most h²/8 of its largest second derivative. */
    private double bound(int group, double[][] coefficients, double[][] values) {
        int points = values[0].length;
        double peak = 0;
        if (groups[group].length == 1) {
            for (double value : values[groups[group][0]]) {
                peak = value * value > peak ? value * value : peak;
            }
        } else {
            for (int i = 0; i < points; i++) {
                double square = squareAt(group, values, i);
                peak = square > peak ? square : peak;
            }
        }
        int modes = space.terms() / 2;
        double curvature = 0;
        for (int k = 1; k <= modes; k++) {
            curvature += k * k * Math.sqrt(squareAt(group, coefficients, k) + squareAt(group, coefficients, modes + k));
        }
        double spacing = 2 * Math.PI / points;
        return (Math.sqrt(peak) + spacing * spacing / 8 * curvature) / limits[group];
    }

    private double squareAt(int group, double[][] values, int index) {
        double sum = 0;
        for (int c : groups[group]) {
            sum += values[c][index] * values[c][index];
        }
        return sum;
    }

    /** The series itself if it keeps every limit; otherwise a copy with the offending channels moved until it does. */
    double[][] within(double[][] coefficients, double[][] waveform) {
        double[][] moved = coefficients;
        for (SideGuard side : sides) {
            double[] series = side.within(coefficients[side.channel()]);
            if (series != coefficients[side.channel()]) {
                moved = moved.clone();
                moved[side.channel()] = series;
            }
        }
        return withinSizes(moved, moved == coefficients ? waveform : space.waveform(moved));
    }

    private double[][] withinSizes(double[][] coefficients, double[][] waveform) {
        if (bound(coefficients, waveform) <= 1 || bound(coefficients, coarse.evaluate(coefficients)) <= 1) {
            return coefficients;
        }
        double[][] values = grid(1).evaluate(coefficients);
        double[] scales = new double[coefficients.length];
        Arrays.fill(scales, 1);
        for (int g = 0; g < groups.length; g++) {
            double excess = bound(g, coefficients, values) * (1 + 1e-14);
            for (int c : groups[g]) {
                scales[c] = Math.min(scales[c], 1 / excess);
            }
        }
        if (Statistics.min(scales) == 1) {
            return coefficients;
        }
        double[][] scaled = new double[coefficients.length][];
        Arrays.setAll(
                scaled,
                c -> Arrays.stream(coefficients[c])
                        .map(value -> value * scales[c])
                        .toArray());
        return scaled;
    }

    /** A point at which a series passes a limit's margin, with its weighted excess as a residual, and that residual's derivative by the parameters. */
    record Excess(double residual, Supplier<double[]> row) {}

    /** The excesses of one series at one stage. */
    final class Penalty {
        private final FourierGrid grid;
        private final double[][] values;
        private final double weight;
        private final List<Excess> excesses = new ArrayList<>();
        private double total;

        Penalty(double[][] coefficients, double[][] waveform, int stage) {
            double level = 1 - MARGINS[stage];
            grid = grid(stage);
            weight = Math.sqrt(STIFFNESS / grid.points());
            boolean clear = bound(coefficients, waveform) <= level;
            values = clear ? waveform : grid.evaluate(coefficients);
            for (int g = 0; !clear && g < groups.length; g++) {
                double threshold = level * level * limits[g] * limits[g];
                for (int i = 0; i < grid.points(); i++) {
                    double square = squareAt(g, values, i);
                    if (square > threshold) {
                        double residual = weight * (Math.sqrt(square) / limits[g] - level);
                        int group = g;
                        int point = i;
                        excesses.add(new Excess(residual, () -> row(group, point)));
                    }
                }
            }
            for (SideGuard side : sides) {
                side.addExcesses(coefficients[side.channel()], stage, STIFFNESS, excesses);
            }
            for (Excess excess : excesses) {
                total += excess.residual() * excess.residual();
            }
        }

        double total() {
            return total;
        }

        List<Excess> excesses() {
            return excesses;
        }

        private double[] row(int group, int point) {
            double[] row = new double[space.size()];
            double scale = weight / (limits[group] * Math.sqrt(squareAt(group, values, point)));
            for (int c : groups[group]) {
                for (int i = 0; i < space.terms(); i++) {
                    row[space.first(c) + i] = scale * values[c][point] * grid.function(i, point);
                }
                space.pullBackCoefficients(row, c);
            }
            return row;
        }
    }
}
