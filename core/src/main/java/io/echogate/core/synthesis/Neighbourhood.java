package io.echogate.core.synthesis;

import io.echogate.core.device.Plant;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;

/**
 * The searches that an atlas's training makes, from cold or from the pulse of a nearby gate. They end by their iterations and not by
 * the clock, so a training gives the same atlas on a busy machine. For one thread.
 */
public final class Neighbourhood {
    private static final int COLD_STARTS = 5;
    private static final Duration NO_LIMIT = Duration.ofDays(1);

    private final Plant plant;
    private final Goal goal;
    private final Synthesizer.Listener listener;
    private final Map<String, LimitGuard> guards = new HashMap<>();

    /**
     * A pulse within the limits.
     *
     * @param guard that of the whitened space which the parameters are in
     * @param angles its best virtual Z angles, if the goal allows any
     */
    public record Solution(LimitGuard guard, double[] parameters, double[] angles, double infidelity) {
        /** In proportion to its energy. */
        public double weight() {
            return Statistics.sumOfSquares(parameters);
        }
    }

    /** Every gate is sought as the goal's own is. */
    public Neighbourhood(Plant plant, Goal goal, Synthesizer.Listener listener) {
        this.plant = plant;
        this.goal = goal;
        this.listener = listener;
    }

    private Problem problem(ComplexMatrix gate) {
        return new Problem(plant, goal.withGate(gate), Synthesizer.Models.NONE, new Budget(listener, NO_LIMIT));
    }

    /** The best pulse of a few cold starts. */
    public Solution cold(ComplexMatrix gate) {
        return solution(gate, new GentleSearch(problem(gate), iterate -> {}).among(COLD_STARTS));
    }

    /** The pulse that a cold search begins with, as it is. It may pass a limit by a little, and has no angles yet. */
    public Solution firstStart(ComplexMatrix gate) {
        Problem problem = problem(gate);
        Start start = Start.all(problem).next();
        Descent descent = new Descent(problem, start.channels());
        double[] parameters = descent.space.parameters(start.coefficients());
        return new Solution(
                descent.guard, parameters, new double[0], descent.refiner().loss(parameters));
    }

    private Solution solution(ComplexMatrix gate, Iterate iterate) {
        double[][] series = iterate.pulse().coefficients();
        int[] channels = Start.linesOf(plant.device(), series);
        LimitGuard guard = guards.computeIfAbsent(
                Arrays.toString(channels), key -> new LimitGuard(PulseSpace.whitened(plant.device(), channels)));
        return judged(gate, guard, guard.space().parameters(series));
    }

    /** A pulse as it is, but for being brought within the limits. */
    public Solution judged(ComplexMatrix gate, LimitGuard guard, double[] parameters) {
        return judged(new Descent(problem(gate), guard), parameters);
    }

    private static Solution judged(Descent descent, double[] parameters) {
        Refiner.Candidate candidate = new Refiner(descent.space, descent.guard, descent.judge).candidate(parameters);
        return new Solution(
                descent.guard,
                descent.space.parameters(candidate.coefficients()),
                candidate.angles(),
                candidate.loss());
    }

    /** Pulses that vary smoothly with an offset from −1 to 1. They are refined at some offsets, from a guess for each. */
    public DoubleFunction<double[]> curve(
            DoubleFunction<ComplexMatrix> gateAt,
            double[] offsets,
            LimitGuard guard,
            double[][] guesses,
            double infidelity) {
        List<Refiner> refiners = Arrays.stream(offsets)
                .mapToObj(offset -> new Descent(problem(gateAt.apply(offset)), guard).refiner())
                .toList();
        return new CurveRefinement(refiners, offsets, guard).run(guesses, infidelity);
    }

    /** The lightest pulse on the branch that a guess is near. */
    public Solution lightest(ComplexMatrix gate, LimitGuard guard, double[] guess) {
        Descent descent = new Descent(problem(gate), guard);
        return judged(descent, descent.from(guess, true));
    }

    /** A pulse near a guess: the first of this infidelity, or the best within a number of iterations. */
    public Solution nearest(ComplexMatrix gate, LimitGuard guard, double[] guess, double infidelity, int iterations) {
        Descent descent = new Descent(problem(gate), guard);
        Solution first = judged(descent, guess);
        return first.infidelity() <= infidelity
                ? first
                : judged(
                        descent,
                        descent.refiner().run(guess, false, iterations, candidate -> candidate.loss() > infidelity));
    }

    /** On a fitted twin, a nearby pulse of which it is surer and whose tail spills less. Otherwise the same one. */
    public Solution cautious(ComplexMatrix gate, Solution solution) {
        if (!(plant instanceof FittedPlant)) {
            return solution;
        }
        Problem problem = problem(gate);
        Iterate first = verified(
                problem, new LearnedEntangler.Pass(solution.guard(), solution.parameters(), solution.angles(), true));
        return solution(gate, new CautiousRefinement(problem).improve(first, iterate -> {}));
    }

    /** The error that a user would be told for a pass, at the worst start time. */
    public double infidelity(ComplexMatrix gate, LearnedEntangler.Pass pass) {
        return verified(problem(gate), pass).coherent();
    }

    private static Iterate verified(Problem problem, LearnedEntangler.Pass pass) {
        Standings standings = new Standings(problem, iterate -> {});
        new Descent(problem, pass.guard()).offer(pass, standings);
        return standings.best();
    }
}
