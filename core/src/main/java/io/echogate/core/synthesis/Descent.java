package io.echogate.core.synthesis;

/** Takes pulses on some channels to a problem's goal, with a price on energy if that is wanted. For one thread. */
final class Descent {
    /** Near a solution each iteration gains digits, so refinement goes on to this share of the threshold. */
    private static final double POLISH = 1e-3;

    final PulseSpace space;
    final LimitGuard guard;
    final GateObjective judge;
    final Refiner refiner;

    private final Problem problem;
    private final Goal goal;
    private final Budget budget;
    private final Conditions conditions;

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
        refiner = new Refiner(space, guard, conditions.nominal(), budget::pause);
    }

    /** The parameters that it ends at. */
    double[] from(double[] start, boolean lighten) {
        latest = start;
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
                converge();
            }
        });
        return goal.robustness() == null
                ? latest
                : RobustRefinement.run(problem, conditions, space, guard, refiner, latest);
    }

    /** Refines with no price on energy, to the best pulse within the limits. */
    private void converge() {
        double[] least = {refiner.candidate(latest).loss()};
        if (least[0] > POLISH * goal.infidelity()) {
            refiner.run(latest, false, Search.MOST_ITERATIONS, candidate -> {
                boolean gaining = candidate.loss() < 0.9 * least[0];
                if (candidate.loss() < least[0]) {
                    least[0] = candidate.loss();
                    latest = space.parameters(candidate.coefficients());
                }
                budget.countIteration();
                return least[0] > (gaining ? POLISH : 0.3) * goal.infidelity();
            });
        }
    }

    /** Puts a candidate to the standings, and tells whether it meets the goal. */
    boolean offer(Refiner.Candidate candidate, Standings standings, boolean learned) {
        return standings.isSafe(standings.offer(candidate, conditions, judge, learned));
    }
}
