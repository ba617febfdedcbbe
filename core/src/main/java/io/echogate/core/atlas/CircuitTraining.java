package io.echogate.core.atlas;

import io.echogate.core.atlas.ChartFitting.Anchor;
import io.echogate.core.atlas.ChartFitting.Fit;
import io.echogate.core.device.Device;
import io.echogate.core.device.Plant;
import io.echogate.core.device.Scope;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.math.Trig;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.LearnedEntangler;
import io.echogate.core.synthesis.Neighbourhood;
import io.echogate.core.synthesis.Synthesizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Trains a circuit's atlas. The range of angles is cut into cells, and each is charted from the lightest anchor found for it. A chart
 * that fails its validation is split, and what still fails is anchored on a neighbour's branch, even a heavier one.
 */
final class CircuitTraining {
    private static final double CELL = Math.PI / 8;
    private static final int MOST_SPLITS = 2;
    private static final int MENDING_ROUNDS = 3;
    private static final long REPORT_NANOS = 3_000_000;
    private static final int HELD_OUT_GATES = 100;

    /** Near the gate that the circuit makes by idling, the lightest pulse goes as a root of the angle, so cells halve this often. */
    private static final int HALVINGS = 4;

    /** A chart is split if its worst infidelity is above the first, and anchored anew if it stays above the second. */
    private static final double GOOD = 3e-8;

    private static final double USABLE = 3e-7;

    /** An angle whose best pulse is no better than this is beyond the circuit. */
    private static final double HOPELESS = 1e-5;

    /** A chart is gentle up to this multiple of the energy of the lightest anchor in it. */
    private static final double MOST_ENERGY = 1.25;

    private final Plant plant;
    private final Entanglers family;
    private final long seed;
    private final Neighbourhood searches;
    private final CircuitAnchors anchors;
    private final ChartFitting fitting;
    private final DoubleConsumer progress;
    private double done;
    private long lastReport;

    /**
     * A range of angles with its best chart so far, if it has any.
     *
     * @param lightest the lightest pulse that is known for its middle
     */
    private record Piece(
            double from,
            double to,
            Anchor lightest,
            @Nullable Fit fit) {
        double error() {
            return fit == null ? 1 : fit.error();
        }

        double middle() {
            return (from + to) / 2;
        }
    }

    CircuitTraining(Plant plant, Entanglers family, long seed, DoubleConsumer progress) {
        this.progress = progress;
        this.plant = plant;
        this.family = family;
        this.seed = seed;
        searches = new Neighbourhood(
                plant,
                Goal.of(family.gate(0), Goal.Strategy.COLD).withVirtualZ().withInfidelity(CircuitAnchors.REACHED),
                Synthesizer.Listener.pausing(this::pause));
        anchors = new CircuitAnchors(family, searches, plant.isLearned());
        fitting = new ChartFitting(family, searches, plant.isLearned(), seed);
    }

    private void pause() {
        if (System.nanoTime() - lastReport > REPORT_NANOS) {
            advance(done);
        }
    }

    private void advance(double fraction) {
        done = fraction;
        progress.accept(fraction);
        lastReport = System.nanoTime();
    }

    CircuitAtlas run() {
        OptionalDouble idle = idleAngle();
        double[] cuts = cuts(idle);
        double[] middles = new double[cuts.length - 1];
        Arrays.setAll(middles, cell -> (cuts[cell] + cuts[cell + 1]) / 2);
        Anchor[] lightest = anchors.along(middles, fraction -> advance(0.5 * fraction));
        List<Piece> pieces = new ArrayList<>();
        for (int cell = 0; cell < middles.length; cell++) {
            pieces.addAll(cover(cuts[cell], cuts[cell + 1], lightest[cell], 0));
            advance(0.5 + 0.3 * (cell + 1) / middles.length);
        }
        for (int round = 0; round < MENDING_ROUNDS; round++) {
            mend(pieces, 1);
            mend(pieces, -1);
            if (round + 1 < MENDING_ROUNDS) {
                pieces = pieces.stream()
                        .flatMap(piece -> renewed(piece).stream())
                        .collect(Collectors.toCollection(ArrayList::new));
            }
            advance(0.8 + 0.2 * (round + 1) / (MENDING_ROUNDS + 1));
        }
        Set<@Nullable Fit> fits = new HashSet<>();
        CircuitAtlas atlas = new CircuitAtlas(
                family,
                fitting.reservoir,
                pieces.stream()
                        .filter(piece -> fits.add(piece.fit()))
                        .sorted(Comparator.comparingDouble(Piece::error))
                        .flatMap(piece -> chart(piece, idle).stream())
                        .toList(),
                1);
        advance(1);
        return new CircuitAtlas(family, atlas.reservoir(), atlas.charts(), heldOut(atlas));
    }

    /** The angle of the gate that the plant makes with no pulse, if that is one of the family. */
    private OptionalDouble idleAngle() {
        Device device = plant.device();
        int[] states = device.layout().computational();
        int steps = device.shape().steps();
        ComplexMatrix idling = plant.propagation(
                        new Scope(steps, new int[] {device.channels() - 1}, states, 0), () -> {})
                .propagate(new double[device.channels()][steps])
                .select(states);
        return family.isPeriodic() ? OptionalDouble.of(family.nearest(idling).angle()) : OptionalDouble.empty();
    }

    private double[] cuts(OptionalDouble idle) {
        int cells = (int) Math.round((family.most - family.least) / CELL);
        if (idle.isEmpty()) {
            return IntStream.rangeClosed(0, cells)
                    .mapToDouble(n -> family.angleAt((double) n / cells))
                    .toArray();
        }
        DoubleStream fromIdle = DoubleStream.concat(
                IntStream.range(0, cells).mapToDouble(n -> n * CELL),
                IntStream.rangeClosed(1, HALVINGS)
                        .mapToDouble(n -> Math.scalb(CELL, -n))
                        .flatMap(width -> DoubleStream.of(-width, width)));
        return DoubleStream.concat(
                        DoubleStream.of(family.least, family.most),
                        fromIdle.map(offset -> Trig.nearest(idle.getAsDouble() + offset, 2 * Math.PI, Math.PI)))
                .sorted()
                .distinct()
                .toArray();
    }

    private List<Piece> cover(double from, double to, Anchor anchor, int splits) {
        if (!CircuitAnchors.isReached(anchor)) {
            return List.of(new Piece(from, to, anchor, null));
        }
        Piece whole = new Piece(from, to, anchor, fit(from, to, anchor));
        if (whole.error() <= GOOD || splits == MOST_SPLITS) {
            return List.of(whole);
        }
        List<Piece> halves = new ArrayList<>();
        for (double[] half : new double[][] {{from, whole.middle()}, {whole.middle(), to}}) {
            Anchor moved = anchors.moved(anchor, (half[0] + half[1]) / 2);
            Anchor lightened = anchors.lightened(moved);
            halves.addAll(cover(half[0], half[1], CircuitAnchors.isReached(lightened) ? lightened : moved, splits + 1));
        }
        return halves.stream().allMatch(half -> half.error() < whole.error()) || whole.error() > USABLE
                ? halves
                : List.of(whole);
    }

    private @Nullable Fit fit(double from, double to, Anchor anchor) {
        return fitting.fit(
                from,
                to,
                new Anchor(anchor.angle(), searches.cautious(family.gate(anchor.angle()), anchor.solution())));
    }

    /** A poor piece is halved, and each half is tried from a cold anchor of its own. */
    private List<Piece> renewed(Piece piece) {
        return piece.error() <= USABLE
                        || (piece.fit() == null && piece.lightest().solution().infidelity() > HOPELESS)
                ? List.of(piece)
                : List.of(
                        anchoredAfresh(piece, piece.from(), piece.middle()),
                        anchoredAfresh(piece, piece.middle(), piece.to()));
    }

    private Piece anchoredAfresh(Piece whole, double from, double to) {
        Anchor anchor = anchors.cold((from + to) / 2);
        Piece fresh = new Piece(from, to, anchor, CircuitAnchors.isReached(anchor) ? fit(from, to, anchor) : null);
        return fresh.error() < whole.error() ? fresh : new Piece(from, to, whole.lightest(), whole.fit());
    }

    /** Goes through the pieces in one direction, and tries each poor one on the branch of the one before. A periodic angle goes round twice. */
    private void mend(List<Piece> pieces, int direction) {
        int count = pieces.size();
        boolean[] tried = new boolean[count];
        for (int step = 1; step < (family.isPeriodic() ? 2 * count : count); step++) {
            int at = Math.floorMod(direction > 0 ? step : count - 1 - step, count);
            Piece piece = pieces.get(at);
            Piece before = pieces.get(Math.floorMod(at - direction, count));
            if (piece.error() > USABLE && !tried[at] && before.fit() != null && before.error() <= USABLE) {
                tried[at] = true;
                double end = direction > 0 ? before.to() : before.from();
                LearnedEntangler.Pass pass = before.fit().chart().pass(fitting.reservoir, end);
                Anchor edge = new Anchor(
                        direction > 0 ? piece.from() : piece.to(),
                        searches.judged(family.gate(end), pass.guard(), pass.parameters()));
                Fit fit = fitting.fit(piece.from(), piece.to(), edge);
                if (fit != null && fit.error() < piece.error()) {
                    pieces.set(at, new Piece(piece.from(), piece.to(), piece.lightest(), fit));
                }
            }
        }
    }

    private Optional<CircuitAtlas.Chart> chart(Piece piece, OptionalDouble idle) {
        return Optional.ofNullable(piece.fit()).map(Fit::chart).map(chart -> {
            double weight = Statistics.sumOfSquares(
                    chart.pass(fitting.reservoir, piece.middle()).parameters());
            boolean nearIdle = idle.isPresent()
                    && Math.abs(Trig.nearest(piece.middle() - idle.getAsDouble(), 2 * Math.PI, 0))
                            < Math.scalb(CELL, -HALVINGS);
            boolean heavy = CircuitAnchors.isReached(piece.lightest())
                    && weight > MOST_ENERGY * piece.lightest().solution().weight();
            return new CircuitAtlas.Chart(
                    chart.from(), chart.to(), chart.guard(), chart.readout(), !nearIdle && !heavy);
        });
    }

    private double heldOut(CircuitAtlas atlas) {
        return Statistics.median(new Random(seed)
                .doubles(HELD_OUT_GATES)
                .map(fraction -> {
                    ComplexMatrix gate = family.gate(family.angleAt(fraction));
                    LearnedEntangler.Pass pass = atlas.singlePass(gate);
                    return pass == null ? 1 : searches.infidelity(gate, pass);
                })
                .toArray());
    }
}
