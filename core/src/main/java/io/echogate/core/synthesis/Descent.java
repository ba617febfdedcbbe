package io.echogate.core.synthesis;

import org.jspecify.annotations.Nullable;

/** Takes pulses on some channels to a problem's goal, with a price on energy if that is wanted. For one thread. */
final class Descent {
    /** Near a solution each iteration gains digits, so refinement goes on to this share of the threshold. */
    private static final double POLISH = 1e-3;

    private static final double SAFE = 0.3;

    final PulseSpace space;
    final LimitGuard guard;
    final GateObjective judge;

    private final Problem problem;
    private final Goal goal;
    private final Budget budget;
    private final Conditions conditions;
    private @Nullable Refiner made;

    /** The best parameters so far. They are kept up to date, as time may run out. */
    private double[] latest = {};

    Descent(Problem problem, int[] channels) {
        this(problem, new LimitGuard(PulseSpace.whitened(problem.device(), channels)));
    }

    /** In the guard's space, which must be whitened. */
    Descent(Problem problem, LimitGuard guard) {
        this.problem = problem;
        this.guard = guard;
        goal = problem.goal();
        budget = problem.budget();
        space = guard.space();
        conditions = new Conditions(problem.plant(), goal, space.channels(), budget::pause);
        judge = GateObjective.of(problem.plant(), goal, space.channels(), budget::pause);
    }

    /** It is made on first need, since a pass that meets its goal has none. */
    Refiner refiner() {
        if (made == null) {
            made = new Refiner(space, guard, conditions.nominal(), budget::pause);
        }
        return made;
    }

    /** The parameters that it ends at. */
    double[] from(double[] start, boolean lighten) {
        latest = start;
        Refiner refiner = refiner();
        boolean lightens = lighten && goal.robustness() == null;
        boolean circuit = problem.device().circuit() != null;
        budget.untilSpent(() -> {
            if (lightens) {
                latest = GentleRefinement.lighten(refiner, latest, budget::countIteration);
            }
            if (lightens && !circuit) {
                latest = GentleRefinement.follow(refiner, latest, POLISH * goal.infidelity(), budget::countIteration);
            }
            if (goal.robustness() == null || circuit) {
                converge(refiner, POLISH);
            }
        });
        return goal.robustness() == null
                ? latest
                : RobustRefinement.run(problem, conditions, space, guard, refiner, latest);
    }

    /** For a pulse that is nearly there: stops as soon as the goal is safely met. */
    double[] closing(double[] start) {
        if (goal.robustness() != null) {
            return from(start, false);
        }
        latest = start;
        budget.untilSpent(() -> converge(refiner(), SAFE));
        return latest;
    }

    /** Refines with no price on energy, to the best pulse within the limits. While it gains fast it goes on to a share of the threshold. */
    private void converge(Refiner refiner, double share) {
        double[] least = {refiner.candidate(latest).loss()};
        if (least[0] > share * goal.infidelity()) {
            refiner.run(latest, false, Search.MOST_ITERATIONS, candidate -> {
                boolean gaining = candidate.loss() < 0.9 * least[0];
                if (candidate.loss() < least[0]) {
                    least[0] = candidate.loss();
                    latest = space.parameters(candidate.coefficients());
                }
                budget.countIteration();
                return least[0] > (gaining ? share : SAFE) * goal.infidelity();
            });
        }
    }

    /** Puts a pass to the standings with its own virtual Z angles, and tells whether it meets the goal. */
    boolean offer(LearnedEntangler.Pass pass, Standings standings) {
        double[][] series = space.coefficients(pass.parameters());
        double[][] waveform = space.waveform(series);
        double[][] allowed = guard.within(series, waveform);
        judge.hold(pass.angles());
        boolean met = standings.isSafe(standings.offer(
                allowed, allowed == series ? waveform : space.waveform(allowed), conditions, judge, true));
        judge.hold(null);
        return met;
    }

    /** Puts a candidate to the standings, and tells whether it meets the goal. */
    boolean offer(Refiner.Candidate candidate, Standings standings, boolean learned) {
        return standings.isSafe(standings.offer(candidate, conditions, judge, learned));
    }
}
