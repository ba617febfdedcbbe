package io.echogate.core.atlas;

import io.echogate.core.device.Plant;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Refiner;
import io.echogate.core.synthesis.Synthesizer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tries an atlas on gates that it was not trained on. */
final class Validation {
    private static final int HELD_OUT_GATES = 100;
    private static final int PROBES_IN_CHART = 4;

    /** A gentle chart's pulses have at most this multiple of a cold search's energy. */
    static final double MOST_ENERGY = 1.02;

    private final Plant plant;
    private final Solver solver;

    Validation(Plant plant) {
        this.plant = plant;
        solver = Solver.plain(plant);
    }

    /** Gates from all over a family's charts. */
    static List<ComplexMatrix> heldOut(GateFamily family, Random random) {
        return Stream.generate(() -> family.gate(
                        random.nextInt(family.charts()), family.offset(random, Math.sqrt(random.nextDouble()))))
                .limit(HELD_OUT_GATES)
                .toList();
    }

    /** The single pass's infidelity for each gate, or 1 where there is none. */
    double[] infidelities(Atlas atlas, List<ComplexMatrix> gates) {
        return gates.stream()
                .map(gate -> atlas.singlePass(gate, solver.toward(gate)))
                .mapToDouble(pass -> pass == null ? 1 : pass.loss())
                .toArray();
    }

    /** The worst infidelity of one chart's readout, at offsets a little inside some of those that it was fitted to. */
    double worstInChart(GateFamily family, int chart, double[][] fitted, Reservoir reservoir, Readout readout) {
        double worst = 0;
        for (int i = 0; i < fitted.length; i += 3) {
            double[] offset = Solver.scaled(fitted[i], 0.92);
            double[] pulse = Atlas.pulse(reservoir, readout, family.place(chart, offset));
            worst = Math.max(
                    worst,
                    solver.toward(family.gate(chart, offset)).candidate(pulse).loss());
        }
        return worst;
    }

    /** The share of the gates whose single pass is accurate. */
    double coverage(Atlas atlas, List<ComplexMatrix> gates) {
        return (double) Arrays.stream(infidelities(atlas, gates))
                        .filter(infidelity -> infidelity <= Atlas.ACCURATE)
                        .count()
                / gates.size();
    }

    /** The charts of a one-qubit atlas near whose corners, at any phase, the single pass is accurate and as light as a cold search. */
    Set<Integer> gentleCharts(Atlas atlas, Random random, DoubleConsumer progress) {
        GateFamily family = atlas.family();
        Set<Integer> gentle =
                IntStream.range(0, family.charts()).boxed().collect(Collectors.toCollection(HashSet::new));
        for (int chart = 0; chart < family.charts(); chart++) {
            for (int corner = 0; corner < PROBES_IN_CHART; corner++) {
                double[] offset = {corner < 2 ? -0.8 : 0.8, corner % 2 == 0 ? -0.8 : 0.8};
                ComplexMatrix turn = Quaternion.rotation(0, 0, 2 * Math.PI * random.nextDouble())
                        .toMatrix();
                ComplexMatrix gate = turn.times(family.gate(chart, offset)).times(turn.adjoint());
                int home = atlas.chartOf(gate);
                if (gentle.contains(home) && !isGentle(atlas, gate)) {
                    gentle.remove(home);
                }
            }
            progress.accept((chart + 1.0) / family.charts());
        }
        return Set.copyOf(gentle);
    }

    /** The charts near whose edges the single pass is accurate. */
    Set<Integer> accurateCharts(Atlas atlas, Random random) {
        GateFamily family = atlas.family();
        return IntStream.range(0, family.charts())
                .filter(chart -> coverage(
                                atlas,
                                Stream.generate(() -> family.gate(chart, family.offset(random, 0.9)))
                                        .limit(PROBES_IN_CHART)
                                        .toList())
                        == 1)
                .boxed()
                .collect(Collectors.toUnmodifiableSet());
    }

    private boolean isGentle(Atlas atlas, ComplexMatrix gate) {
        Refiner.Candidate pass = atlas.singlePass(gate, solver.toward(gate));
        if (pass == null || !(pass.loss() <= Atlas.ACCURATE)) {
            return false;
        }
        Outcome cold = new Synthesizer(plant.device())
                .run(Goal.of(gate, Goal.Strategy.COLD), new Synthesizer.Models(null, plant, plant.isLearned()));
        return !cold.reached()
                || Atlas.power(pass)
                        <= MOST_ENERGY
                                * Statistics.sumOfSquares(cold.best().pulse().samples());
    }
}
