package io.echogate.core.synthesis;

import io.echogate.core.device.Plant;
import io.echogate.core.device.Scope;
import io.echogate.core.math.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The conditions under which a pulse on some channels must work: start times, and for a robust goal detunings and gains. */
final class Conditions {
    private static final double NOMINAL_WEIGHT = 10;
    private static final int MOST_CORNERS = 32;

    /** The worst case is sought on the finest of these grids whose work, in steps × N³ a point, is within the allowance. */
    private static final int[] GRID_POINTS = {21, 9, 5, 3};

    private static final double GRID_WORK = 3e7;

    private final Plant plant;
    private final Goal goal;
    private final int[] channels;
    private final Runnable checkpoint;
    private final Aim aim;
    private final StartTimes times;

    /** How far each qubit's detuning reaches, and then the gain. A point gives a fraction from −1 to 1 of each. */
    private final double[] reach;

    private final int[] axes;

    Conditions(Plant plant, Goal goal, int[] channels, Runnable checkpoint) {
        this.plant = plant;
        this.goal = goal;
        this.channels = channels;
        this.checkpoint = checkpoint;
        aim = Aim.of(plant.device(), goal);
        times = new StartTimes(plant.device(), aim, channels);
        reach = new double[plant.device().qubits() + 1];
        Goal.Robustness range = goal.robustness();
        if (range != null) {
            Arrays.fill(reach, range.detuning());
            reach[reach.length - 1] = range.gain();
        }
        axes = IntStream.range(0, reach.length).filter(axis -> reach[axis] > 0).toArray();
    }

    double[] rates() {
        return times.rates();
    }

    /** The nominal device at every start time that matters. */
    Objective nominal() {
        return ensemble(List.of());
    }

    /** The same, and a few points of the robust range. */
    Objective robust() {
        return ensemble((axes.length > 2 ? corners() : grid(axis -> reach.length == 2 && axis == 0 ? 5 : 3))
                .stream().filter(point -> Statistics.sumOfSquares(point) > 0).toList());
    }

    /** The sum of the errors on some other plants and of a further term, while the nominal error is held down. */
    Objective doubting(List<Plant> others, Objective further) {
        List<GateObjective> nominal = atSearchedStarts();
        List<Objective> parts = new ArrayList<>(nominal);
        others.forEach(other -> parts.add(follower(other, 0, nominal.get(0))));
        parts.add(further);
        return new Ensemble(
                parts,
                IntStream.range(0, parts.size())
                        .mapToDouble(i -> i < nominal.size() ? NOMINAL_WEIGHT * others.size() + NOMINAL_WEIGHT : 1)
                        .toArray(),
                channels,
                checkpoint);
    }

    private List<GateObjective> atSearchedStarts() {
        List<GateObjective> parts = new ArrayList<>(List.of(objective(plant, 0)));
        Arrays.stream(times.searched()).skip(1).forEach(start -> parts.add(follower(plant, start, parts.get(0))));
        return parts;
    }

    private Objective ensemble(List<double[]> points) {
        List<GateObjective> parts = atSearchedStarts();
        GateObjective leader = parts.get(0);
        for (double[] point : points) {
            checkpoint.run();
            parts.add(follower(at(point), 0, leader));
        }
        return parts.size() == 1
                ? leader
                : new Ensemble(parts, points.isEmpty() ? 1 : NOMINAL_WEIGHT, channels, checkpoint);
    }

    private GateObjective objective(Plant variant, double startTime) {
        return startTime == 0
                ? GateObjective.of(variant, goal, channels, checkpoint)
                : new AimObjective(variant, aim, channels, startTime, Scope.Detail.SMOOTH, checkpoint);
    }

    /** The controller knows the start time but not the detuning, so only the former may move the angles. */
    private GateObjective follower(Plant variant, double startTime, GateObjective leader) {
        GateObjective part = objective(variant, startTime);
        if (part instanceof AimObjective follower && leader instanceof AimObjective chooser) {
            follower.follow(chooser, times.offsetsAt(startTime));
        }
        return part;
    }

    private Plant at(double[] point) {
        double[] shifts = IntStream.range(0, reach.length)
                .mapToDouble(axis -> point[axis] * reach[axis])
                .toArray();
        return plant.perturbed(Arrays.copyOf(shifts, shifts.length - 1), 1 + shifts[shifts.length - 1]);
    }

    private List<double[]> grid(IntUnaryOperator pointsOnAxis) {
        List<double[]> points = List.of(new double[reach.length]);
        for (int axis : axes) {
            int count = pointsOnAxis.applyAsInt(axis);
            points = points.stream()
                    .flatMap(point ->
                            IntStream.range(0, count).mapToObj(i -> moved(point, axis, 2.0 * i / (count - 1) - 1)))
                    .toList();
        }
        return points;
    }

    private List<double[]> corners() {
        List<double[]> corners = new ArrayList<>(grid(axis -> 2));
        Collections.shuffle(corners, new Random(0));
        return corners.subList(0, Math.min(MOST_CORNERS, corners.size()));
    }

    private static double[] moved(double[] point, int axis, double value) {
        double[] copy = point.clone();
        copy[axis] = value;
        return copy;
    }

    /** The largest infidelity over other start times. The leader has just evaluated the waveform. */
    double atAnyStart(double[][] waveform, GateObjective leader) {
        return Arrays.stream(times.checked())
                .map(start -> {
                    double[] turns = times.turnsAt(start);
                    return turns != null && leader instanceof AimObjective played
                            ? played.turnedBy(turns, times.offsetsAt(start))
                            : follower(plant, start, leader).evaluate(waveform);
                })
                .max()
                .orElseThrow();
    }

    /** The largest infidelity over the robust range: on a grid with its corners, and then uphill from the grid's worst point. */
    double worst(double[][] waveform, GateObjective leader) {
        double work = plant.device().shape().steps() * Math.pow(plant.device().dimension(), 3);
        int count = Arrays.stream(GRID_POINTS)
                .filter(points -> Math.pow(points, axes.length) * Math.max(work, GRID_WORK / 2000) <= GRID_WORK)
                .findFirst()
                .orElse(2);
        ToDoubleFunction<double[]> error = point -> {
            checkpoint.run();
            return follower(at(point), 0, leader).evaluate(waveform);
        };
        double[] peak = new double[reach.length];
        double worst = error.applyAsDouble(peak);
        for (double[] point : grid(axis -> count)) {
            double value = error.applyAsDouble(point);
            if (value > worst) {
                worst = value;
                peak = point;
            }
        }
        for (double stride = 1.0 / (count - 1); stride > 0.04; stride /= 2) {
            for (int move = 0; move < 2 * axes.length; move++) {
                double place = peak[axes[move / 2]] + (move % 2 == 0 ? stride : -stride);
                double[] point = moved(peak, axes[move / 2], place);
                double value = Math.abs(place) <= 1 ? error.applyAsDouble(point) : 0;
                if (value > worst) {
                    worst = value;
                    peak = point;
                }
            }
        }
        return worst;
    }
}
