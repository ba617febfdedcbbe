package io.echogate.core.atlas;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Trig;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.Ridge;
import io.echogate.core.synthesis.LimitGuard;
import io.echogate.core.synthesis.LinearModel;
import io.echogate.core.synthesis.Neighbourhood;
import io.echogate.core.synthesis.Neighbourhood.Solution;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Fits one chart of a circuit's atlas: pulses are continued outward from an anchor, refined into one smooth curve, and read out. */
final class ChartFitting {
    private static final int NODES = 16;
    private static final double RIDGE = 1e-13;
    private static final int CONTINUING_ITERATIONS = 6;

    /** The gates that the curve is refined at, and those that the readout is fitted at. */
    private static final double[] GATES = chebyshev(9);

    private static final double[] LABELS = chebyshev(25);

    /** A continued pulse is a good guess at the first infidelity, and has left its branch at the second. */
    private static final double GUESSED = 1e-6;

    private static final double LOST = 1e-3;

    /** What the curve aims at. A twin's own error is far above either. */
    private static final double SOLVED = 1e-12;

    private static final double SOLVED_THROUGH_TWIN = 1e-9;

    final Reservoir reservoir;

    private final Entanglers family;
    private final Neighbourhood searches;
    private final double[][] features;
    private final double solved;

    /** A pulse for the gate of an angle. */
    record Anchor(double angle, Solution solution) {}

    /** A chart, and the worst infidelity of its single pass at its ends and between its labels. */
    record Fit(CircuitAtlas.Chart chart, double error) {}

    ChartFitting(Entanglers family, Neighbourhood searches, boolean throughTwin, long seed) {
        solved = throughTwin ? SOLVED_THROUGH_TWIN : SOLVED;
        this.family = family;
        this.searches = searches;
        reservoir = Atlas.reservoir(NODES, 1, seed);
        features = Arrays.stream(LABELS)
                .mapToObj(offset -> Atlas.features(reservoir, new double[] {offset}))
                .toArray(double[][]::new);
    }

    /** The extreme points, so that the ends are among them. */
    private static double[] chebyshev(int count) {
        return IntStream.range(0, count)
                .mapToDouble(i -> -Math.cos(Math.PI * i / (count - 1)))
                .toArray();
    }

    /** Null if the anchor's branch does not cover the range. The anchor may lie anywhere in it. */
    @Nullable
    Fit fit(double from, double to, Anchor anchor) {
        DoubleUnaryOperator angleAt = offset -> from + (to - from) * (1 + offset) / 2;
        DoubleFunction<ComplexMatrix> gateAt = offset -> family.gate(angleAt.applyAsDouble(offset));
        double[] angles = Arrays.stream(GATES).map(angleAt).toArray();
        double[][] guesses = new double[angles.length][];
        int above = (int)
                Arrays.stream(angles).filter(angle -> angle < anchor.angle()).count();
        if (!follow(anchor, angles, above, 1, guesses) || !follow(anchor, angles, above - 1, -1, guesses)) {
            return null;
        }
        LimitGuard guard = anchor.solution().guard();
        DoubleFunction<double[]> curve = searches.curve(gateAt, GATES, guard, guesses, solved);
        CircuitAtlas.Chart chart = new CircuitAtlas.Chart(from, to, guard, readout(gateAt, guard, curve), true);
        double error = IntStream.rangeClosed(0, LABELS.length)
                .mapToDouble(i -> (LABELS[Math.max(0, i - 1)] + LABELS[Math.min(LABELS.length - 1, i)]) / 2)
                .map(angleAt)
                .map(angle -> searches.infidelity(family.gate(angle), chart.pass(reservoir, angle)))
                .max()
                .orElseThrow();
        return new Fit(chart, error);
    }

    /** Guesses the angles in one direction, each from the line through the last two. */
    private boolean follow(Anchor anchor, double[] angles, int first, int direction, double[][] guesses) {
        Anchor last = anchor;
        Anchor earlier = anchor;
        for (int i = first; i >= 0 && i < angles.length; i += direction) {
            double stride = angles[i] - last.angle();
            double known = last.angle() - earlier.angle();
            double lead = Math.abs(known) > Math.abs(stride) / 4 ? stride / known : 0;
            double[] guess = LinearModel.moved(
                    Solver.scaled(last.solution().parameters(), 1 + lead),
                    Solver.scaled(earlier.solution().parameters(), -lead));
            Solution found = searches.nearest(
                    family.gate(angles[i]), anchor.solution().guard(), guess, GUESSED, CONTINUING_ITERATIONS);
            if (!(found.infidelity() < LOST)) {
                return false;
            }
            guesses[i] = found.parameters();
            earlier = last;
            last = new Anchor(angles[i], found);
        }
        return true;
    }

    /** A virtual Z angle can pass many turns within a chart, so each is taken on the turn that the two before it point to. */
    private Readout readout(DoubleFunction<ComplexMatrix> gateAt, LimitGuard guard, DoubleFunction<double[]> curve) {
        int size = guard.space().size();
        double[][] labels = new double[LABELS.length][];
        Ridge ridge = new Ridge(features[0].length, size + 2);
        for (int i = 0; i < labels.length; i++) {
            double[] parameters = curve.apply(LABELS[i]);
            double[] turns =
                    searches.judged(gateAt.apply(LABELS[i]), guard, parameters).angles();
            labels[i] = Arrays.copyOf(parameters, size + turns.length);
            double lead = i < 2 ? 0 : (LABELS[i] - LABELS[i - 1]) / (LABELS[i - 1] - LABELS[i - 2]);
            for (int at = size; at < labels[i].length; at++) {
                double expected = (1 + lead) * labels[Math.max(0, i - 1)][at] - lead * labels[Math.max(0, i - 2)][at];
                labels[i][at] = Trig.nearest(turns[at - size], 2 * Math.PI, expected);
            }
            ridge.add(features[i], labels[i]);
        }
        return ridge.solve(RIDGE);
    }
}
