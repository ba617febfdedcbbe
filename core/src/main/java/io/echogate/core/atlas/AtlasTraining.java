package io.echogate.core.atlas;

import io.echogate.core.device.Device;
import io.echogate.core.device.Plant;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.Ridge;
import io.echogate.core.synthesis.Synthesizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleConsumer;

/** Trains an atlas: a labeller solves the gates of each chart, and ridge regression fits the chart's readout to them. */
public final class AtlasTraining {
    private static final double RIDGE = 1e-11;

    /** A gentle atlas that is accurate for this share of the gates needs no rival. */
    private static final double WIDE_COVERAGE = 0.9;

    /** A later attempt at a chart is likely to be heavier, so it must cut the error to this share. */
    private static final double CLEARLY_BETTER = 0.3;

    private final Plant plant;
    private final long seed;
    private final Validation validation;

    private AtlasTraining(Plant plant, long seed) {
        this.plant = plant;
        this.seed = seed;
        validation = new Validation(plant);
    }

    /** The same seed gives the same atlas. Reports the fraction done. */
    public static Atlas train(Device device, GateFamily family, long seed, DoubleConsumer progress) {
        return train(Plant.exact(device), family, seed, progress);
    }

    /** The atlas has the family's gentle charts where there are such, unless they serve clearly fewer gates than its own. */
    public static Atlas train(Plant plant, GateFamily family, long seed, DoubleConsumer progress) {
        AtlasTraining training = new AtlasTraining(plant, seed);
        return family.gentleOn(plant.device()).orElse(null) instanceof GeodesicGates geodesics
                ? training.gentle(geodesics, family, progress)
                : training.anchored(family, true, progress);
    }

    /** The listener hears of no pulse, but is paused at every iteration. */
    public static CircuitAtlas train(Plant plant, Entanglers family, long seed, Synthesizer.Listener listener, DoubleConsumer progress) {
        return new CircuitTraining(plant, family, seed, listener).run(progress);
    }

    /** With the straightest charts, whatever their energy. Seeded experiment designs rest on this atlas, so it must not change. */
    public static Atlas trainStraight(Device device, GateFamily family, long seed, DoubleConsumer progress) {
        return new AtlasTraining(Plant.exact(device), seed).anchored(family, false, progress);
    }

    /** The number of cold searches that take about as long as a training: each label costs as much as one, or far less where the search must compare energies. */
    public static int repaidAfter(Device device, GateFamily family) {
        return family.charts() * AnchoredLabeller.labelsInChart(family) / (device.physical() ? 25 : 1);
    }

    /** Whether a training takes seconds. Beyond this product of steps, N³ and channels, it takes minutes. */
    public static boolean isQuick(Device device) {
        return device.shape().steps() * Math.pow(device.dimension(), 3) * device.channels() <= 60_000;
    }

    private Atlas anchored(GateFamily family, boolean light, DoubleConsumer progress) {
        Random random = new Random(seed);
        Atlas atlas = fit(family, new AnchoredLabeller(plant, family, seed, light), random, progress);
        return validated(atlas, Validation.heldOut(family, random), Set.of());
    }

    private Atlas gentle(GeodesicGates geodesics, GateFamily family, DoubleConsumer progress) {
        Random random = new Random(seed);
        Atlas atlas = fit(geodesics, new GeodesicLabeller(plant, geodesics), random, part(progress, 0, 0.6));
        List<ComplexMatrix> gates = Validation.heldOut(family, random);
        double coverage = validation.coverage(atlas, gates);
        double done = 0.6;
        if (coverage < WIDE_COVERAGE) {
            Atlas rival = anchored(family, true, part(progress, done, 0.9));
            done = 0.9;
            if (coverage < WIDE_COVERAGE * validation.coverage(rival, gates)) {
                progress.accept(1);
                return rival;
            }
        }
        return validated(atlas, gates, validation.gentleCharts(atlas, random, part(progress, done, 1)));
    }

    private static DoubleConsumer part(DoubleConsumer progress, double from, double to) {
        return fraction -> progress.accept(from + (to - from) * fraction);
    }

    private Atlas validated(Atlas atlas, List<ComplexMatrix> heldOut, Set<Integer> gentleCharts) {
        return new Atlas(
                atlas.family(),
                atlas.reservoir(),
                atlas.readouts(),
                Statistics.median(validation.infidelities(atlas, heldOut)),
                gentleCharts);
    }

    private Atlas fit(GateFamily family, Labeller labeller, Random random, DoubleConsumer progress) {
        Reservoir reservoir = Atlas.reservoir(labeller.nodes(), family.dimension(), seed);
        double[][] offsets = labeller.offsets(random);
        double[][] features = Arrays.stream(offsets)
                .map(offset -> Atlas.features(reservoir, offset))
                .toArray(double[][]::new);
        List<Readout> readouts = new ArrayList<>();
        for (int chart = 0; chart < family.charts(); chart++) {
            Readout best = new Readout(new double[0][]);
            double least = Double.POSITIVE_INFINITY;
            for (int attempt = 0; attempt < labeller.attempts() && least > labeller.tolerance(); attempt++) {
                List<double[]> labels = labeller.labels(chart, attempt, offsets);
                if (!labels.isEmpty()) {
                    Readout readout = readout(features, labels);
                    double error = validation.worstInChart(family, chart, offsets, reservoir, readout);
                    if (error < CLEARLY_BETTER * least) {
                        best = readout;
                        least = error;
                    }
                }
            }
            readouts.add(best);
            progress.accept((chart + 1.0) / family.charts());
        }
        return new Atlas(family, reservoir, readouts, 1, Set.of());
    }

    private static Readout readout(double[][] features, List<double[]> labels) {
        Ridge ridge = new Ridge(features[0].length, labels.get(0).length);
        for (int i = 0; i < features.length; i++) {
            ridge.add(features[i], labels.get(i));
        }
        return ridge.solve(RIDGE);
    }
}
