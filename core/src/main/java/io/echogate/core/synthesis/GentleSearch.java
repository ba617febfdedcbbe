package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.Scope;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The search for the pulse of least energy that reaches a goal, on any plant. */
final class GentleSearch {
    /** Energy has local minima, so this many pulses that reach the goal are compared. */
    private static final int RIVALS = 4;

    private static final int RIVALS_ON_CIRCUITS = 2;

    private static final double MIRRORED = 1e-8;

    private static final double NEARLY_HALF_TURN = 2.9;
    private static final double TURN_STRIDE = 0.4;

    private final Problem problem;
    private final Goal goal;
    private final Budget budget;
    private final Standings standings;
    private final Map<List<Integer>, Descent> descents = new HashMap<>();
    private int solutions;

    GentleSearch(Problem problem, Synthesizer.Listener listener) {
        this.problem = problem;
        goal = problem.goal();
        budget = problem.budget();
        standings = new Standings(problem, listener);
    }

    private Descent on(int[] channels) {
        return descents.computeIfAbsent(
                Arrays.stream(channels).boxed().toList(), key -> new Descent(problem, channels));
    }

    Iterate run(double @Nullable [][] warmStart, int coldStarts) {
        if ((warmStart == null && fromAtlas()) || isIdleEnough() || goal.strategy() == Goal.Strategy.SINGLE_PASS) {
            return standings.best();
        }
        if (warmStart != null && Scope.used(warmStart).length > 0) {
            refine(new Start(Start.linesOf(problem.device(), warmStart), warmStart), false, true);
            if (standings.met()) {
                return standings.best();
            }
        }
        if (coldStarts == Integer.MAX_VALUE) {
            fromHalfTurn();
        }
        int rivals = problem.device().circuit() == null && !problem.plant().isLearned() ? RIVALS : RIVALS_ON_CIRCUITS;
        fromCold(coldStarts, goal.robustness() != null || coldStarts < Integer.MAX_VALUE ? 1 : rivals);
        return standings.best();
    }

    /** The best pulse of a number of cold starts, even where none at all would do. */
    Iterate among(int coldStarts) {
        fromCold(coldStarts, RIVALS_ON_CIRCUITS);
        return standings.best();
    }

    private void fromCold(int coldStarts, int rivals) {
        Starts starts = Start.all(problem);
        boolean isTrial = coldStarts < Integer.MAX_VALUE;
        Start previous = null;
        boolean solved = false;
        SideJob<double[]> ahead = null;
        try {
            for (int n = 0, afterFirst = 0;
                    n <= coldStarts
                            && solutions < rivals
                            && afterFirst <= rivals
                            && ((n == 0 || isTrial) ? !budget.spent() : budget.hasTimeToSpare())
                            && starts.hasNext();
                    n++) {
                Start start = starts.next();
                if (solutions > 0 && previous != null && !Arrays.equals(start.channels(), previous.channels())) {
                    break;
                }
                if (previous == null || !areMirrored(start, previous)) {
                    double[] end = ahead == null ? null : ahead.join();
                    ahead = end == null && (solutions + 1 < rivals || (n > 0 && !solved))
                            ? begin(starts.peek(), start)
                            : null;
                    Descent descent = on(start.channels());
                    solved = offer(
                            descent,
                            end != null ? end : descent.from(descent.space.parameters(start.coefficients()), true),
                            false);
                } else if (solved) {
                    solutions++;
                }
                previous = start;
                afterFirst += solutions > 0 ? 1 : 0;
            }
        } finally {
            if (ahead != null) {
                ahead.close();
            }
        }
    }

    /** Begins the start that follows the present one on a spare core. */
    private @Nullable SideJob<double[]> begin(@Nullable Start following, Start present) {
        if (following == null || !budget.coreIsSpare() || areMirrored(following, present)) {
            return null;
        }
        LimitGuard guard = on(following.channels()).guard;
        return new SideJob<>(
                budget,
                own -> new Descent(problem.within(own), guard)
                        .from(guard.space().parameters(following.coefficients()), true));
    }

    /** A drive's sign can be a symmetry of the problem. Two starts that differ by that alone end alike, so one is enough. */
    private boolean areMirrored(Start one, Start other) {
        Descent descent = on(one.channels());
        double[] first = descent.space.parameters(one.coefficients());
        double[] second = descent.space.parameters(other.coefficients());
        return Arrays.equals(one.channels(), other.channels())
                && Statistics.sumOfSquares(LinearModel.moved(first, second))
                        < MIRRORED * MIRRORED * Statistics.sumOfSquares(first)
                && Math.abs(descent.refiner().loss(first) / descent.refiner().loss(second) - 1) < MIRRORED;
    }

    /** No pulse has less energy than none, so that is tried first. */
    private boolean isIdleEnough() {
        Descent idle = on(
                problem.device().circuit() == null
                        ? IntStream.range(0, problem.device().channels()).toArray()
                        : new int[] {problem.device().channels() - 1});
        return idle.offer(idle.refiner().candidate(new double[idle.space.size()]), standings, false);
    }

    /** Whether the atlas's pulse, refined if need be, settles the search. */
    private boolean fromAtlas() {
        if (goal.strategy() == Goal.Strategy.COLD) {
            return false;
        }
        LearnedPulses atlas = problem.models().atlas();
        return atlas instanceof LearnedEntangler entangler
                ? fromPass(entangler.singlePass(goal.gate()))
                : atlas instanceof LearnedStart plain && fromPlain(plain);
    }

    private boolean fromPass(LearnedEntangler.@Nullable Pass pass) {
        if (pass == null) {
            return false;
        }
        Descent descent = new Descent(problem, pass.guard());
        boolean met = descent.offer(pass, standings);
        if (goal.strategy() == Goal.Strategy.SINGLE_PASS || (met && pass.gentle())) {
            return true;
        }
        return offer(
                        descent,
                        pass.gentle() ? descent.closing(pass.parameters()) : descent.from(pass.parameters(), true),
                        true)
                && pass.gentle();
    }

    private boolean fromPlain(LearnedStart atlas) {
        PulseSpace space = new PulseSpace(problem.device());
        Descent all = on(space.channels());
        Refiner.Candidate pass = atlas.singlePass(goal.gate(), new Refiner(space, new LimitGuard(space), all.judge));
        if (pass == null) {
            return false;
        }
        all.offer(pass, standings, true);
        boolean gentle = atlas.isGentle(goal.gate());
        if (!gentle || !standings.met()) {
            refine(new Start(space.channels(), pass.coefficients()), true, !gentle);
        }
        return gentle && standings.met() && all.refiner().loss(new double[space.size()]) > goal.infidelity();
    }

    private void refine(Start start, boolean learned, boolean lighten) {
        Descent descent = on(start.channels());
        offer(descent, descent.from(descent.space.parameters(start.coefficients()), lighten), learned);
    }

    private boolean offer(Descent descent, double[] parameters, boolean learned) {
        boolean solved = descent.offer(descent.refiner().candidate(parameters), standings, learned);
        solutions += solved ? 1 : 0;
        return solved;
    }

    /**
     * The last of a ladder's leakage can be undone on several branches that nearly tie, and cold starts would hop between them as the
     * angle moves. Near a half turn there is only one, so a smaller turn is continued from there, and only a clearly lighter pulse replaces it.
     */
    private void fromHalfTurn() {
        Device device = problem.device();
        if (device.levels() != 2
                || device.dimension() == 2
                || device.circuit() != null
                || goal.transfer() != null
                || goal.robustness() != null) {
            return;
        }
        double[] turn = Quaternion.of(goal.gate()).rotationVector();
        double angle = Math.sqrt(Statistics.sumOfSquares(turn));
        if (angle < 1e-9 || angle > NEARLY_HALF_TURN) {
            return;
        }
        Start faint = Start.all(problem).next();
        Descent on = on(faint.channels());
        GateObjective objective = GateObjective.of(problem.plant(), goal, faint.channels(), budget::pause);
        Refiner refiner = new Refiner(on.space, on.guard, objective, budget::pause);
        double[][] latest = {on.space.parameters(faint.coefficients())};
        int stages = (int) Math.ceil((NEARLY_HALF_TURN - angle) / TURN_STRIDE);
        budget.untilSpent(() -> {
            for (int stage = 0; stage <= stages; stage++) {
                double now = NEARLY_HALF_TURN + (angle - NEARLY_HALF_TURN) * stage / stages;
                double shrink = now / (now + (NEARLY_HALF_TURN - angle) / stages);
                objective.aim(Quaternion.rotation(turn[0] * now / angle, turn[1] * now / angle, turn[2] * now / angle)
                        .toMatrix());
                latest[0] = stage == 0
                        ? GentleRefinement.follow(
                                refiner,
                                GentleRefinement.lighten(refiner, latest[0], budget::countIteration),
                                goal.infidelity(),
                                budget::countIteration)
                        : GentleRefinement.onBranch(
                                refiner,
                                Arrays.stream(latest[0])
                                        .map(value -> shrink * value)
                                        .toArray(),
                                budget::countIteration);
            }
        });
        offer(on, on.from(latest[0], false), false);
    }
}
