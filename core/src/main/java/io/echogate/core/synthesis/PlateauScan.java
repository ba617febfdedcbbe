package io.echogate.core.synthesis;

import io.echogate.core.device.Plant;
import io.echogate.core.device.PulseShape;
import io.echogate.core.device.Scope;
import io.echogate.core.math.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** Plays a plateau at each of many points, and makes starts of those that come nearest a goal with the least energy. */
final class PlateauScan {
    private static final int BEST_OF_A_SCAN = 4;
    private static final int STRENGTHS = 16;
    private static final double SHAKE = 0.02;

    /** In the ranking, the whole range of energies is worth this much infidelity. */
    private static final double ENERGY_PRICE = 0.03;

    /** A scan can do with half the samples if that leaves this many in a period of the highest mode. */
    private static final int FEWEST_IN_A_PERIOD = 6;

    private final Problem problem;
    private final int[] channels;
    private final Plant plant;
    private final PulseSpace space;

    private record Tried(double[] parameters, double loss) {
        double size() {
            return Math.sqrt(Statistics.sumOfSquares(parameters));
        }
    }

    PlateauScan(Problem problem, int[] channels) {
        this.problem = problem;
        this.channels = channels;
        PulseShape shape = problem.device().shape();
        // A twin's lines hold only at their own rate.
        plant = problem.plant().isLearned() || shape.steps() / 2 < FEWEST_IN_A_PERIOD * shape.modes()
                ? problem.plant()
                : problem.plant()
                        .reshaped(problem.device()
                                .withShape(new PulseShape(
                                        shape.duration(), shape.steps() / 2, shape.modes(), shape.zeroEnds(), false)));
        space = PulseSpace.whitened(plant.device(), channels);
    }

    /** A point has a height for every channel, and a plateau lasts for a fraction of the pulse. */
    List<Start> starts(List<double[]> points, double[] plateaus) {
        double[][] units = Arrays.stream(plateaus)
                .mapToObj(plateau -> Start.flatTop(problem.device().shape(), plateau, 1))
                .toArray(double[][]::new);
        Tried[] tried = new Tried[units.length * points.size()];
        AtomicInteger next = new AtomicInteger();
        Function<Budget, Tried[]> play = budget -> {
            GateObjective sketch = new AimObjective(
                    plant,
                    Aim.of(plant.device(), problem.goal()),
                    channels,
                    0,
                    Scope.Detail.SKETCH,
                    budget == problem.budget() ? budget::pause : () -> {});
            // The side job may be dropped at a pause, so it pauses only between plateaus.
            for (int n = next.getAndIncrement(); n < tried.length; n = next.getAndIncrement()) {
                tried[n] = play(sketch, points.get(n % points.size()), units[n / points.size()]);
                budget.pause();
            }
            return tried;
        };
        try (SideJob<Tried[]> side = new SideJob<>(problem.budget(), play)) {
            Tried[] shared = play.apply(problem.budget());
            side.join();
            return ranked(new ArrayList<>(List.of(shared)));
        }
    }

    private Tried play(GateObjective sketch, double[] heights, double[] unit) {
        double[][] series = new double[heights.length][unit.length];
        for (int c : channels) {
            for (int i = 0; i < unit.length; i++) {
                series[c][i] = heights[c] * unit[i];
            }
        }
        double[] parameters = space.parameters(series);
        return new Tried(parameters, sketch.evaluate(space.waveform(space.coefficients(parameters))));
    }

    private List<Start> ranked(List<Tried> tried) {
        tried.sort(Comparator.comparingDouble(
                one -> one.loss() + ENERGY_PRICE * Statistics.sumOfSquares(one.parameters())));
        List<Tried> kept = new ArrayList<>();
        for (Tried one : tried) {
            double near = 0.06 * one.size();
            if (kept.size() < BEST_OF_A_SCAN
                    && kept.stream()
                            .allMatch(other -> Statistics.distance(one.parameters(), other.parameters()) > near)) {
                kept.add(one);
            }
        }
        List<Start> starts = new ArrayList<>(kept.stream()
                .map(one -> new Start(channels, space.coefficients(one.parameters())))
                .toList());
        // The nearest pulses can all lie in one false basin, so the best of each strength follows, shaken out of its
        // symmetry in time.
        double strongest = tried.stream().mapToDouble(Tried::size).max().orElse(1);
        Set<Integer> seen = new HashSet<>();
        for (Tried one : tried) {
            if (!kept.contains(one) && seen.add((int) (STRENGTHS * one.size() / strongest))) {
                double[] shake = space.random(Search.random(problem.goal(), starts.size()), SHAKE * one.size());
                starts.add(new Start(channels, space.coefficients(LinearModel.moved(one.parameters(), shake))));
            }
        }
        return starts;
    }
}
