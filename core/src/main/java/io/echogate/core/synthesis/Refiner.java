package io.echogate.core.synthesis;

import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Levenberg-Marquardt, or gradient descent, on a pulse's parameters, with the limits as a penalty. For one thread. */
public final class Refiner {
    /** A run has stalled when this many iterations lower its merit by less than the share below. */
    private static final int WINDOW = 10;

    private static final double LEAST_GAIN = 0.03;
    private static final int MOST_REJECTIONS = 12;
    private static final double FIRST_DAMPING = 0.1;

    /** A run that takes longer than this is a hard one, and gets the exact Jacobian. */
    private static final int ESTIMATED_ITERATIONS = 20;

    /** A stalled run this close to the target goes on with a smaller margin to the limits. */
    private static final double WORTH_A_CLOSER_APPROACH = 0.02;

    private final PulseSpace space;
    private final LimitGuard guard;
    private final Objective objective;
    private final Runnable checkpoint;
    private double[][][] jacobian = {};

    /** Whether the last Jacobian was an estimate. */
    private boolean estimated;

    /** A pulse within the limits, its loss, and its virtual Z angles if it has any. */
    public record Candidate(
            double[][] coefficients, double[][] waveform, double loss, double leakage, double[] angles) {}

    /** Told of each iterate. */
    public interface Observer {
        /** Returns whether to go on. */
        boolean proceed(Candidate candidate);
    }

    record Point(
            double[] parameters,
            double[][] coefficients,
            double[][] waveform,
            double loss,
            LimitGuard.Penalty penalty) {
        /** Not yet propagated, so its merit is the limits' penalty alone. */
        static Point unplayed(PulseSpace space, LimitGuard guard, double[] parameters, int stage) {
            double[][] coefficients = space.coefficients(parameters);
            double[][] waveform = space.waveform(coefficients);
            return new Point(parameters, coefficients, waveform, 0, guard.new Penalty(coefficients, waveform, stage));
        }

        double merit() {
            return loss + penalty.total();
        }
    }

    public Refiner(PulseSpace space, LimitGuard guard, Objective objective) {
        this(space, guard, objective, () -> {});
    }

    /** The checkpoint is called often, within an iteration too. It may wait or throw. */
    Refiner(PulseSpace space, LimitGuard guard, Objective objective, Runnable checkpoint) {
        this.checkpoint = checkpoint;
        this.space = space;
        this.guard = guard;
        this.objective = objective;
    }

    /** Evaluates a pulse, scaled down first if it passes a limit. */
    public Candidate candidate(double[] parameters) {
        double[][] coefficients = space.coefficients(parameters);
        double[][] waveform = space.waveform(coefficients);
        double[][] allowed = guard.within(coefficients, waveform);
        return judge(allowed, allowed == coefficients ? waveform : space.waveform(allowed));
    }

    private Candidate judge(double[][] coefficients, double[][] waveform) {
        return new Candidate(
                coefficients, waveform, objective.evaluate(waveform), objective.leakage(), objective.angles());
    }

    /** Iterates until the observer stops it, it stalls, or the iterations run out. Returns the last parameters. */
    public double[] run(double[] start, boolean gradientOnly, int mostIterations, Observer observer) {
        int stage = 0;
        Point point = point(start, stage);
        boolean exact = gradientOnly;
        DoubleFunction<double[]> steps = steps(point, exact, gradientOnly);
        double damping = FIRST_DAMPING;
        double earlier = point.merit();
        for (int iteration = 1; iteration <= mostIterations; iteration++) {
            Point next = null;
            for (int rejections = 0; next == null && rejections < MOST_REJECTIONS; rejections++) {
                // Damping that fades with the residual keeps the convergence quadratic.
                double[] step = steps.apply(gradientOnly ? 1 + damping : damping * Math.sqrt(point.merit()) + 1e-14);
                checkpoint.run();
                next = below(LinearModel.moved(point.parameters(), step), stage, point.merit());
                damping = next == null ? Math.max(damping * 5, gradientOnly ? 1 : 0) : Math.max(damping / 3, 1e-8);
            }
            boolean stalled = next == null;
            if (next != null) {
                point = next;
                double[][] allowed = guard.within(point.coefficients(), point.waveform());
                boolean asItIs = allowed == point.coefficients();
                if (asItIs
                        && !observer.proceed(new Candidate(
                                allowed, point.waveform(), point.loss(), objective.leakage(), objective.angles()))) {
                    break;
                }
                exact |= iteration >= ESTIMATED_ITERATIONS;
                steps = steps(point, exact, gradientOnly);
                if (!asItIs && !observer.proceed(judge(allowed, space.waveform(allowed)))) {
                    break;
                }
            }
            if (iteration % WINDOW == 0) {
                stalled |= point.merit() > (1 - LEAST_GAIN) * earlier;
                earlier = point.merit();
            }
            if (stalled) {
                // Only the exact Jacobian can show that no step helps.
                if (!estimated
                        && (point.penalty().total() == 0
                                || point.merit() > WORTH_A_CLOSER_APPROACH
                                || ++stage == LimitGuard.STAGES)) {
                    break;
                }
                exact = true;
                point = point(point.parameters(), stage);
                steps = steps(point, exact, gradientOnly);
                damping = FIRST_DAMPING;
                earlier = Double.POSITIVE_INFINITY;
            }
        }
        return point.parameters();
    }

    /**
     * Lowers the merit plus weight·‖p‖², which in a whitened space is a price on energy. Ends when a few iterations gain less than
     * a share of that sum. Returns the last parameters.
     */
    public double[] lighten(double[] start, double weight, int mostIterations, double leastGain, Runnable counter) {
        ToDoubleFunction<Point> cost = at -> at.merit() + weight * Statistics.sumOfSquares(at.parameters());
        Point point = point(start, 0);
        double damping = weight / 4;
        int idle = 0;
        for (int iteration = 0; iteration < mostIterations && idle < 2; iteration++) {
            LinearModel model = linearize(point);
            Point next = null;
            for (int rejections = 0; next == null && rejections < MOST_REJECTIONS; rejections++) {
                checkpoint.run();
                double kept = damping / (weight + damping);
                double[] trial = model.nearestSolution(
                        point.parameters(),
                        Arrays.stream(point.parameters())
                                .map(value -> kept * value)
                                .toArray(),
                        weight + damping);
                next = below(trial, 0, cost.applyAsDouble(point) - weight * Statistics.sumOfSquares(trial));
                damping = next == null ? Math.max(5 * damping, weight) : damping / 3;
            }
            if (next == null) {
                break;
            }
            idle = cost.applyAsDouble(next) > (1 - leastGain) * cost.applyAsDouble(point) ? idle + 1 : 0;
            point = next;
            counter.run();
        }
        return point.parameters();
    }

    /** The loss of a pulse as it is, even beyond the limits. */
    public double loss(double[] parameters) {
        return objective.evaluate(space.waveform(space.coefficients(parameters)));
    }

    /** One Newton step that ignores the limits, to the solution nearest an anchor. A smooth function of the target. */
    public double[] stepToward(double[] parameters, double[] anchor) {
        objective.evaluate(space.waveform(space.coefficients(parameters)));
        LinearModel model = linearize(List.of());
        return model.nearestSolution(parameters, anchor, 1e-9 * model.scale(objective.rows()));
    }

    Point point(double[] parameters, int stage) {
        return played(Point.unplayed(space, guard, parameters, stage));
    }

    private Point played(Point point) {
        return new Point(
                point.parameters(),
                point.coefficients(),
                point.waveform(),
                objective.evaluate(point.waveform()),
                point.penalty());
    }

    /** Null unless the point's merit is lower than this. A step that the limits alone rule out is not propagated. */
    private @Nullable Point below(double[] parameters, int stage, double merit) {
        Point unplayed = Point.unplayed(space, guard, parameters, stage);
        if (unplayed.merit() >= merit) {
            return null;
        }
        Point point = played(unplayed);
        return point.merit() < merit ? point : null;
    }

    /** The point must be the last that the objective evaluated. */
    LinearModel linearize(Point point) {
        return linearize(point.penalty().excesses());
    }

    private LinearModel linearize(List<LimitGuard.Excess> excesses) {
        double[] residual = new double[objective.rows() + excesses.size()];
        return new LinearModel(rows(excesses, true, residual), residual, checkpoint);
    }

    /** The step from that same point for each relative damping, or down the gradient for each shortening. */
    private DoubleFunction<double[]> steps(Point point, boolean exact, boolean gradientOnly) {
        int count = objective.rows();
        double[] residual = new double[count + point.penalty().excesses().size()];
        double[][] rows = rows(point.penalty().excesses(), exact, residual);
        if (!gradientOnly && FewRows.suits(rows)) {
            return new FewRows(rows, residual, count);
        }
        LinearModel model = new LinearModel(rows, residual, checkpoint);
        return gradientOnly ? model::gradientStep : damping -> model.step(model.scale(count) * damping);
    }

    /** Writes the residual, and gives its Jacobian by the parameters. */
    private double[][] rows(List<LimitGuard.Excess> excesses, boolean exact, double[] residual) {
        int count = objective.rows();
        double[][] rows = new double[residual.length][];
        estimated = !exact && objective instanceof QuditObjective qudit && qudit.estimate(space, residual, rows);
        if (!estimated) {
            if (jacobian.length == 0) {
                jacobian = objective.newJacobian(space);
            }
            objective.linearize(residual, jacobian, 0);
            for (int i = 0; i < count; i++) {
                checkpointAt(i);
                rows[i] = space.pullBack(jacobian[i]);
            }
        }
        for (int i = count; i < rows.length; i++) {
            checkpointAt(i);
            rows[i] = excesses.get(i - count).row().get();
            residual[i] = excesses.get(i - count).residual();
        }
        return rows;
    }

    private void checkpointAt(int row) {
        if (row % 16 == 15) {
            checkpoint.run();
        }
    }
}
