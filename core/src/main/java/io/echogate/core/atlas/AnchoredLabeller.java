package io.echogate.core.atlas;

import io.echogate.core.device.Plant;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.FittedPlant;
import io.echogate.core.synthesis.GateObjective;
import io.echogate.core.synthesis.GentleRefinement;
import io.echogate.core.synthesis.LimitGuard;
import io.echogate.core.synthesis.LinearModel;
import io.echogate.core.synthesis.PulseSpace;
import io.echogate.core.synthesis.Refiner;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** Continues each chart's labels from a pulse for its anchor, so they are a smooth function of the gate. It suits any family. */
final class AnchoredLabeller implements Labeller {
    private static final int ANCHOR_STARTS = 4;
    private static final int CAREFUL_STEPS = 6;
    private static final double SOLVED = 1e-12;

    /** An anchor whose chart stays below this fraction of the limits needs no rival. */
    private static final double COMFORTABLE = 0.9;

    private final GateFamily family;
    private final long seed;
    private final boolean light;
    private final int carefulSteps;
    private final PulseSpace space;
    private final LimitGuard guard;
    private final GateObjective objective;
    private final Refiner refiner;
    private final Refiner careful;
    private final Solver whitened;

    AnchoredLabeller(Plant plant, GateFamily family, long seed, boolean light) {
        this.light = light;
        this.family = family;
        this.seed = seed;
        Solver solver = Solver.plain(plant);
        whitened = Solver.whitened(plant);
        space = solver.space();
        guard = solver.guard();
        objective = solver.objective();
        refiner = solver.refiner();
        careful = solver.careful();
        carefulSteps = plant instanceof FittedPlant ? CAREFUL_STEPS : 0;
    }

    private static int nodes(GateFamily family) {
        return family.dimension() == 3 ? 48 : 16;
    }

    @Override
    public int nodes() {
        return nodes(family);
    }

    static int labelsInChart(GateFamily family) {
        return family.dimension() == 1 ? 24 : 2 * (2 * nodes(family) + family.dimension() + 2);
    }

    @Override
    public double[][] offsets(Random random) {
        double[][] offsets = new double[labelsInChart(family)][];
        Arrays.setAll(
                offsets,
                i -> family.offset(random, i % 4 == 0 ? 1 : Math.pow(random.nextDouble(), 1.0 / family.dimension())));
        return offsets;
    }

    /** On a pair, light anchors would multiply the training time, and few of their charts are accurate. */
    @Override
    public int attempts() {
        return light && family.dimension() == 3 ? 2 : 1;
    }

    @Override
    public double tolerance() {
        return space.device().physical() ? 1e-6 : 1e-8;
    }

    /** The lightest anchor comes first. Its chart may bend too much or pass a limit, so the straightest follows. */
    @Override
    public List<double[]> labels(int chart, int attempt, double[][] offsets) {
        double[] anchor = attempt < attempts() - 1 ? lightestAnchor(chart) : straightestAnchor(chart);
        if (anchor == null) {
            return List.of();
        }
        double[] quiet = quietened(chart, anchor);
        return Arrays.stream(offsets).map(offset -> label(chart, quiet, offset)).toList();
    }

    /** On a twin, the nearby pulse whose tail spills less. */
    private double[] quietened(int chart, double[] anchor) {
        objective.aim(family.gate(chart, new double[family.dimension()]));
        double[] pulse = anchor;
        for (int i = 0; i < carefulSteps; i++) {
            pulse = careful.stepToward(pulse, anchor);
        }
        return pulse;
    }

    /** A fixed sequence of Newton steps: halfway and then all the way, pulled toward the anchor, then free. */
    private double[] label(int chart, double[] anchor, double[] offset) {
        objective.aim(family.gate(chart, Solver.scaled(offset, 0.5)));
        double[] pulse = careful.stepToward(anchor, anchor);
        objective.aim(family.gate(chart, offset));
        pulse = careful.stepToward(pulse, anchor);
        for (int i = 0; i < 2; i++) {
            pulse = refiner.stepToward(pulse, pulse);
        }
        return pulse;
    }

    private double @Nullable [] lightestAnchor(int chart) {
        Random random = new Random(seed + 7919L * (chart + 1));
        Refiner lightener = whitened.toward(family.gate(chart, new double[family.dimension()]));
        double[] best = null;
        for (int start = 0; start < ANCHOR_STARTS; start++) {
            double[] first = whitened.space().parameters(space.coefficients(space.random(random, 0.02 + 0.05 * start)));
            double[] pulse = lightener.run(
                    GentleRefinement.lighten(lightener, first, () -> {}),
                    false,
                    40,
                    candidate -> candidate.loss() > SOLVED);
            if (lightener.candidate(pulse).loss() <= SOLVED
                    && (best == null || Statistics.sumOfSquares(pulse) < Statistics.sumOfSquares(best))) {
                best = pulse;
            }
        }
        return best == null ? null : space.parameters(whitened.space().coefficients(best));
    }

    /** Of a few solutions for the anchor, the one whose chart bends least and keeps the limits. */
    private double @Nullable [] straightestAnchor(int chart) {
        Random random = new Random(seed + 7919L * (chart + 1));
        double[] best = null;
        double bestScore = Double.POSITIVE_INFINITY;
        for (int start = 0;
                start < ANCHOR_STARTS || (best != null && bestScore > 1 && start < 4 * ANCHOR_STARTS);
                start++) {
            objective.aim(family.gate(chart, new double[family.dimension()]));
            double[] pulse = refiner.run(
                    space.random(random, 0.1 + 0.2 * random.nextDouble()),
                    false,
                    40,
                    candidate -> candidate.loss() > SOLVED);
            double score = refiner.candidate(pulse).loss() <= SOLVED ? score(chart, pulse) : Double.POSITIVE_INFINITY;
            if (score < bestScore) {
                best = pulse;
                bestScore = score;
            }
        }
        return best;
    }

    /** Probes the chart's edge along each axis. Below 1 if every probe is comfortably within the limits. */
    private double score(int chart, double[] anchor) {
        double bend = 0;
        double peak = 0;
        for (int axis = 0; axis < family.dimension(); axis++) {
            double[] middle = new double[anchor.length];
            for (int sign = -1; sign <= 1; sign += 2) {
                double[] offset = new double[family.dimension()];
                offset[axis] = sign;
                double[] probe = label(chart, anchor, offset);
                double[][] coefficients = space.coefficients(probe);
                peak = Math.max(peak, guard.bound(coefficients, space.waveform(coefficients)));
                middle = LinearModel.moved(middle, Solver.scaled(probe, 0.5));
            }
            bend = Math.max(bend, Statistics.distance(middle, anchor));
        }
        return peak > COMFORTABLE ? 1 + peak + 3 * bend : bend / (1 + bend);
    }
}
