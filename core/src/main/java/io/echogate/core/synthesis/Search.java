package io.echogate.core.synthesis;

import io.echogate.core.math.ComplexMatrix;
import java.util.Objects;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** The quick search of a plain device: a first pulse, then refinement from it and from seeded restarts. */
final class Search {
    /** The r.m.s. of each cold start, as a fraction of the limits. */
    static final double[] COLD_STRENGTHS = {0.15, 0.3, 0.05, 0.2, 0.4, 0.1, 0.3, 0.2};

    /** What a start has beyond need stays in the pulse, so a plain refinement's first start is this weak. */
    private static final double QUIET = 0.05;

    static final int MOST_ITERATIONS = 300;
    private static final int MOST_GRADIENT_ITERATIONS = 2000;

    private final Problem problem;
    private final Goal goal;
    private final PulseSpace space;
    private final LimitGuard guard;
    private final Standings standings;
    private final Refiner refiner;

    /** The plant's own objective. Under the surrogate strategy the refiner has another, whose belief is not the infidelity. */
    private final GateObjective judge;

    private final boolean surrogate;
    private final @Nullable Conditions robust;
    private boolean learned;
    private boolean quiet = true;

    Search(Problem problem, PulseSpace space, LimitGuard guard, Synthesizer.Listener listener) {
        this.problem = problem;
        this.space = space;
        this.guard = guard;
        goal = problem.goal();
        standings = new Standings(problem, listener);
        Runnable pause = problem.budget()::pause;
        judge = GateObjective.of(problem.plant(), goal, space.channels(), pause);
        surrogate =
                goal.strategy() == Goal.Strategy.SURROGATE && !problem.models().twin();
        refiner = new Refiner(
                space,
                guard,
                surrogate
                        ? GateObjective.of(
                                Objects.requireNonNull(problem.models().learned())
                                        .reshaped(space.device()),
                                goal,
                                space.channels(),
                                pause)
                        : judge,
                pause);
        robust = goal.robustness() == null ? null : new Conditions(problem.plant(), goal, space.channels(), pause);
    }

    static Random random(Goal goal, int start) {
        return new Random(goal.seed() * 1_000_003 + 7919L * start);
    }

    /** With no regard for energy at all. */
    Iterate runLoudly() {
        quiet = false;
        return run(null, Integer.MAX_VALUE);
    }

    /** Starts from the given series, or else the single pass, or else cold. Returns the best pulse. */
    Iterate run(double @Nullable [][] warmStart, int coldStarts) {
        if (isIdleEnough()) {
            return standings.best();
        }

        boolean refines = goal.strategy() != Goal.Strategy.SINGLE_PASS;
        boolean usesAtlas = goal.strategy() == Goal.Strategy.HYBRID || !refines;
        Refiner.Candidate first = warmStart != null
                ? refiner.candidate(space.parameters(warmStart))
                : usesAtlas && problem.models().atlas() instanceof LearnedStart atlas
                        ? atlas.singlePass(goal.gate(), refiner)
                        : null;
        if (first != null) {
            learned = warmStart == null;
            offer(first);
            if (refines && standings.unfinished()) {
                refine(space.parameters(first.coefficients()));
            }
        }
        for (int start = 0;
                standings.isEmpty()
                        || (start < Math.min(coldStarts, COLD_STRENGTHS.length) && refines && standings.unfinished());
                start++) {
            learned = false;
            double[] parameters =
                    space.random(random(goal, start), start == 0 && wantsQuiet() ? QUIET : COLD_STRENGTHS[start]);
            if (robust == null || start == 0) {
                offer(refiner.candidate(parameters));
            }
            if (refines && standings.unfinished()) {
                refine(parameters);
            }
        }
        return standings.best();
    }

    private boolean wantsQuiet() {
        return quiet && robust == null && goal.strategy() != Goal.Strategy.SURROGATE && !goal.shortest();
    }

    /** Whether the drift alone makes the gate. Only a gate that commutes with it is worth that simulation. */
    private boolean isIdleEnough() {
        ComplexMatrix gate = goal.gate();
        ComplexMatrix drift = space.device().drift();
        if (!wantsQuiet()
                || drift.size() != gate.size()
                || gate.times(drift).distance(drift.times(gate)) > 8 * Math.sqrt(goal.infidelity()) * drift.norm()) {
            return false;
        }
        Refiner.Candidate idle = refiner.candidate(new double[space.size()]);
        if (idle.loss() > Standings.REPLAY_MARGIN * goal.infidelity()) {
            return false;
        }
        offer(idle);
        return true;
    }

    private void refine(double[] start) {
        if (robust != null) {
            offer(refiner.candidate(RobustRefinement.run(problem, robust, space, guard, refiner, start)));
            return;
        }
        boolean descends = goal.strategy() == Goal.Strategy.SURROGATE;
        problem.budget()
                .untilSpent(() -> refiner.run(
                        start, descends, descends ? MOST_GRADIENT_ITERATIONS : MOST_ITERATIONS, candidate -> {
                            problem.budget().countIteration();
                            offer(candidate);
                            return standings.unfinished() && candidate.loss() > 1e-3 * goal.infidelity();
                        }));
    }

    private void offer(Refiner.Candidate candidate) {
        if (robust != null) {
            standings.offer(candidate, robust, judge, learned);
        } else if (surrogate) {
            standings.offer(candidate, judge.evaluate(candidate.waveform()), learned, candidate.loss());
        } else {
            standings.offer(candidate, candidate.loss(), learned, null);
        }
    }
}
