package io.echogate.core.synthesis;

import io.echogate.core.math.Cholesky;
import io.echogate.core.reservoir.Ridge;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Refines the pulses of a row of gates together, as one polynomial in their offset. Many pulses make each gate, so pulses that were
 * refined one by one would wander among those, and no readout could follow them. For one thread.
 */
final class CurveRefinement {
    private static final int TERMS = 6;
    private static final int MOST_ITERATIONS = 40;
    private static final double TAPER = 1.5;
    private static final double FIRST_DAMPING = 0.01;
    private static final int MOST_REJECTIONS = 6;

    /** A run ends when a few iterations no longer halve its merit. */
    private static final int WINDOW = 6;

    /** An anchor keeps the first stage's margin to the limits, which leaves its neighbours room within the second's. */
    private static final int STAGE = 1;

    /** A curve can bulge past a limit between its gates, so the limits alone are also held at this many offsets. */
    private static final int GUARDED = 24;

    private final List<Refiner> refiners;
    private final LimitGuard guard;
    private final int size;

    /** Chebyshev's polynomials, a row for each gate, and then for each guarded offset. */
    private final double[][] basis;

    /** Each refiner aims at the gate of one offset, from −1 to 1. */
    CurveRefinement(List<Refiner> refiners, double[] offsets, LimitGuard guard) {
        this.refiners = refiners;
        this.guard = guard;
        size = guard.space().size();
        basis = DoubleStream.concat(
                        Arrays.stream(offsets),
                        IntStream.range(0, GUARDED).mapToDouble(n -> Math.cos(Math.PI * (n + 0.5) / GUARDED)))
                .mapToObj(CurveRefinement::polynomials)
                .toArray(double[][]::new);
    }

    /** The higher ones are scaled down, so that a short step is a smooth one. */
    private static double[] polynomials(double offset) {
        double[] values = new double[TERMS];
        Arrays.setAll(values, k -> Math.cos(k * Math.acos(offset)) / Math.pow(TAPER, k));
        return values;
    }

    private static double[] at(double[] curve, double[] polynomials) {
        double[] parameters = new double[curve.length / TERMS];
        for (int k = 0; k < TERMS; k++) {
            for (int i = 0; i < parameters.length; i++) {
                parameters[i] += polynomials[k] * curve[k * parameters.length + i];
            }
        }
        return parameters;
    }

    /** From a guess for each gate, to the parameters at any offset. It stops at a mean merit that is good enough. */
    DoubleFunction<double[]> run(double[][] guesses, double enough) {
        double[] curve = through(guesses);
        List<Refiner.Point> points = points(curve);
        double[] merits = new double[MOST_ITERATIONS];
        double damping = FIRST_DAMPING;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double merit = merit(points);
            merits[iteration] = merit;
            if (merit <= enough || (iteration >= WINDOW && merit > merits[iteration - WINDOW] / 2)) {
                break;
            }
            double[][] normal = new double[curve.length][curve.length];
            double[] descent = new double[curve.length];
            double scale = linearize(points, normal, descent);
            List<Refiner.Point> next = null;
            for (int rejections = 0; next == null && rejections < MOST_REJECTIONS; rejections++) {
                double[] trial = LinearModel.moved(
                        curve,
                        Cholesky.shifted(normal, scale * (damping * Math.sqrt(merit) + 1e-14))
                                .solve(descent));
                List<Refiner.Point> reached = points(trial);
                if (merit(reached) < merit) {
                    next = reached;
                    curve = trial;
                }
                damping = next == null ? 6 * damping : damping / 4;
            }
            if (next == null) {
                break;
            }
            points = next;
        }
        double[] found = curve;
        return offset -> at(found, polynomials(offset));
    }

    private double[] through(double[][] guesses) {
        Ridge fit = new Ridge(TERMS, size);
        IntStream.range(0, guesses.length).forEach(n -> fit.add(basis[n], guesses[n]));
        double[][] weights = fit.solve(0).weights();
        double[] curve = new double[TERMS * size];
        Arrays.setAll(curve, at -> weights[at % size][at / size]);
        return curve;
    }

    private List<Refiner.Point> points(double[] curve) {
        return IntStream.range(0, basis.length)
                .mapToObj(n -> n < refiners.size()
                        ? refiners.get(n).point(at(curve, basis[n]), STAGE)
                        : Refiner.Point.unplayed(guard.space(), guard, at(curve, basis[n]), STAGE))
                .toList();
    }

    private double merit(List<Refiner.Point> points) {
        return points.stream().mapToDouble(Refiner.Point::merit).sum() / refiners.size();
    }

    /** Sums the upper triangle of JᵀJ and −Jᵀr over the gates, and gives the mean of that diagonal for the constant term. */
    private double linearize(List<Refiner.Point> points, double[][] normal, double[] descent) {
        for (int n = 0; n < basis.length; n++) {
            List<LimitGuard.Excess> excesses = points.get(n).penalty().excesses();
            if (n >= refiners.size() && excesses.isEmpty()) {
                continue;
            }
            LinearModel model = n < refiners.size()
                    ? refiners.get(n).linearize(points.get(n))
                    : new LinearModel(
                            excesses.stream().map(excess -> excess.row().get()).toArray(double[][]::new),
                            excesses.stream()
                                    .mapToDouble(LimitGuard.Excess::residual)
                                    .toArray(),
                            () -> {});
            double[][] own = model.normalMatrix();
            double[] gradient = model.gradient();
            for (int k = 0; k < TERMS; k++) {
                for (int i = 0; i < size; i++) {
                    descent[k * size + i] -= basis[n][k] * gradient[i];
                    double[] row = normal[k * size + i];
                    for (int l = k; l < TERMS; l++) {
                        double weight = basis[n][k] * basis[n][l];
                        for (int j = 0; j < size; j++) {
                            row[l * size + j] += weight * own[i][j];
                        }
                    }
                }
            }
        }
        return IntStream.range(0, size).mapToDouble(i -> normal[i][i]).sum() / size;
    }
}
