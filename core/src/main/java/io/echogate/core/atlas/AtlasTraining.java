package io.echogate.core.atlas;

import io.echogate.core.device.Device;
import io.echogate.core.device.Plant;
import io.echogate.core.device.Scope;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.math.Trig;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.Ridge;
import io.echogate.core.synthesis.FittedPlant;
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

    /** A circuit's training takes about as long as this many of its cold searches. */
    private static final int CIRCUIT_SEARCHES = 100;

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
        if (plant instanceof FittedPlant) {
            return training.throughTwin(family, progress);
        }
        return family.gentleOn(plant.device()).orElse(null) instanceof GeodesicGates geodesics
                ? training.gentle(geodesics, family, progress)
                : training.anchored(family, true, progress);
    }

    /** For a family of either kind. The progress is reported every few milliseconds, so its consumer can pause the training. */
    public static TrainedAtlas trainAny(Plant plant, Family family, long seed, DoubleConsumer progress) {
        return family instanceof Entanglers entanglers
                ? new CircuitTraining(plant, entanglers, seed, progress).run()
                : train(plant, (GateFamily) family, seed, progress);
    }

    /** With the straightest charts, whatever their energy. Seeded experiment designs rest on this atlas, so it must not change. */
    public static Atlas trainStraight(Device device, GateFamily family, long seed, DoubleConsumer progress) {
        return new AtlasTraining(Plant.exact(device), seed).anchored(family, false, progress);
    }

    /** The number of cold searches that take about as long as a training: each label costs as much as one, or far less where the search must compare energies. */
    public static int repaidAfter(Device device, Family family, boolean throughTwin) {
        return family instanceof GateFamily charted
                ? charted.charts()
                        * AnchoredLabeller.labelsInChart(charted)
                        / (device.physical() || throughTwin ? 25 : 1)
                : CIRCUIT_SEARCHES;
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

    /** A twin's pulses are traded against their spill, so they are not compared with the lightest. A chart need only be accurate. */
    private Atlas throughTwin(GateFamily family, DoubleConsumer progress) {
        Random random = new Random(seed);
        Atlas atlas = family.gentleOn(plant.device()).orElse(null) instanceof GeodesicGates nominal
                ? atEveryAzimuth(nominal.idling(idleAngle(nominal.symmetry().idleAngle()), 0), random, progress)
                : fit(family, new AnchoredLabeller(plant, family, seed, true), random, progress);
        return validated(atlas, Validation.heldOut(family, random), validation.accurateCharts(atlas, random));
    }

    private double idleAngle(double nominal) {
        Device device = plant.device();
        int steps = device.shape().steps();
        ComplexMatrix idling = plant.propagation(new Scope(steps, new int[] {0, 1}, new int[] {0, 1}, 0), () -> {})
                .propagate(new double[device.channels()][steps]);
        double angle =
                Trig.atan2(idling.imag(1, 1), idling.real(1, 1)) - Trig.atan2(idling.imag(0, 0), idling.real(0, 0));
        return Trig.nearest(angle, 2 * Math.PI, nominal);
    }

    private Atlas atEveryAzimuth(GeodesicGates geodesics, Random random, DoubleConsumer progress) {
        Labeller labeller = new GeodesicLabeller(plant, geodesics);
        Atlas overX = fit(geodesics, labeller, random, part(progress, 0, 0.5));
        double[][] offsets = labeller.offsets(random);
        double[][] features = features(overX.reservoir(), offsets);
        AzimuthCorrection correction = new AzimuthCorrection(plant, geodesics);
        List<Readout> readouts = new ArrayList<>();
        for (Readout own : overX.readouts()) {
            int chart = readouts.size();
            if (own.outputs() == 0) {
                readouts.add(own);
                continue;
            }
            List<double[]> outputs = Arrays.stream(features).map(own::apply).toList();
            Runnable checkpoint = () -> progress.accept(0.5 + 0.5 * chart / geodesics.charts());
            readouts.add(readout(features, correction.labels(chart, offsets, outputs, checkpoint)));
        }
        return new Atlas(
                geodesics.idling(geodesics.symmetry().idleAngle(), AzimuthCorrection.HARMONICS),
                overX.reservoir(),
                readouts,
                1,
                Set.of());
    }

    private static double[][] features(Reservoir reservoir, double[][] offsets) {
        return Arrays.stream(offsets)
                .map(offset -> Atlas.features(reservoir, offset))
                .toArray(double[][]::new);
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
        double[][] features = features(reservoir, offsets);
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
                progress.accept((double) chart / family.charts());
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
