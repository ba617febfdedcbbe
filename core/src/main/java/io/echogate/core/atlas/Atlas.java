package io.echogate.core.atlas;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.ReservoirDesign;
import io.echogate.core.synthesis.LearnedStart;
import io.echogate.core.synthesis.Refiner;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The inverse ESN: one reservoir, driven by a gate's offset within a chart and a ramp, and for each chart a readout of the
 * pulse's parameters.
 *
 * @param readouts one a chart; one with no outputs marks a chart whose anchor the device cannot reach
 * @param heldOutInfidelity the median infidelity of the single pass on gates not used in training
 * @param gentleCharts those whose pulses were found accurate, and as light as a cold search's
 */
public record Atlas(
        GateFamily family,
        Reservoir reservoir,
        List<Readout> readouts,
        double heldOutInfidelity,
        Set<Integer> gentleCharts)
        implements TrainedAtlas, LearnedStart {
    private static final int DRIVE_STEPS = 3;
    private static final int NEAREST_CHARTS = 4;

    /** A pass this good from a nearer chart saves verifying the farther ones. */
    private static final double GOOD_ENOUGH = 1e-8;

    /** A pass this good is a step or two from any threshold, so that its energy matters more than its error. */
    static final double ACCURATE = 1e-6;

    /** Between pulses of equal energy, the nearer chart's stands. */
    private static final double LIGHTER = 0.9999;

    /** For offsets of this many coordinates. */
    static Reservoir reservoir(int nodes, int dimension, long seed) {
        double[] units = new double[dimension + 1];
        Arrays.fill(units, 1);
        return new ReservoirDesign(nodes, 4, 0.5, 0.7, 0.25, 0.6, nodes).build(units, seed);
    }

    static double[] features(Reservoir reservoir, double[] offset) {
        return reservoir.rampFeatures(offset, DRIVE_STEPS);
    }

    static double[] pulse(Reservoir reservoir, Readout readout, GateFamily.Place place) {
        return place.toPulse().apply(readout.apply(features(reservoir, place.offset())));
    }

    /** The best of the nearest charts' pulses, each verified by the refiner's objective; null if no chart near is covered. */
    @Override
    public Refiner.@Nullable Candidate singlePass(ComplexMatrix gate, Refiner refiner) {
        Refiner.Candidate best = null;
        for (GateFamily.Place place : family.locate(gate, NEAREST_CHARTS)) {
            Readout readout = readouts.get(place.chart());
            if (readout.outputs() > 0 && (best == null || best.loss() > GOOD_ENOUGH || family.hasSheets())) {
                Refiner.Candidate candidate = refiner.candidate(pulse(reservoir, readout, place));
                best = best == null || isBetter(candidate, best) ? candidate : best;
            }
        }
        return best;
    }

    @Override
    public boolean isGentle(ComplexMatrix gate) {
        return !gentleCharts.isEmpty() && gentleCharts.contains(chartOf(gate));
    }

    int chartOf(ComplexMatrix gate) {
        return family.locate(gate, 1).get(0).chart();
    }

    private boolean isBetter(Refiner.Candidate next, Refiner.Candidate old) {
        boolean byEnergy = family.hasSheets() && Math.max(next.loss(), old.loss()) <= ACCURATE;
        return byEnergy ? power(next) < LIGHTER * power(old) : next.loss() < old.loss();
    }

    /** The sum of the squares of the samples. */
    static double power(Refiner.Candidate pulse) {
        return Arrays.stream(pulse.waveform())
                .mapToDouble(Statistics::sumOfSquares)
                .sum();
    }
}
