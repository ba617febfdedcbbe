package io.echogate.core.synthesis;

import io.echogate.core.device.Layout;
import io.echogate.core.device.Plant;
import io.echogate.core.device.Propagation;
import io.echogate.core.device.Scope;
import io.echogate.core.math.Cholesky;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The infidelity to an aim, on any plant. With T the target states at their best phases, the residual is (from − U†T)/√d. The
 * global phase and the virtual Z angles take their best values at each evaluation, so they are projected out of the Jacobian.
 */
public final class AimObjective implements GateObjective {
    private final Propagation propagation;
    private final Layout layout;
    private final int dimension;
    private final int[] channels;
    private final int[][] occupations;
    private final int[] entries;

    /** Where the angles come from, for a member of an ensemble that may not choose its own. */
    private @Nullable AimObjective leader;

    private double[] angleOffsets = {};
    private double @Nullable [] held;
    private Aim aim;
    private ComplexMatrix reached;
    private double[][] images = {};
    private double[][] targets = {};
    private double[] angles = {};
    private double overlap;

    /** The derivative of each angle by the waveform, as of the last linearisation. */
    private double[][][] angleSlopes = {};

    /** For waveforms of the plant's shape that use only these channels. */
    public AimObjective(Plant plant, Aim aim, int[] channels, double startTime, Runnable checkpoint) {
        this(plant, aim, channels, startTime, Scope.Detail.EXACT, checkpoint);
    }

    public AimObjective(
            Plant plant, Aim aim, int[] channels, double startTime, Scope.Detail detail, Runnable checkpoint) {
        this(
                plant.propagation(
                        new Scope(plant.device().shape().steps(), channels, aim.inputs(), startTime, detail),
                        checkpoint),
                plant.device().layout(),
                aim,
                channels);
        // An angle that turns no state stays at zero.
        IntStream.range(0, occupations.length)
                .filter(q -> plant.keepsFrame(q, channels))
                .forEach(q -> Arrays.fill(occupations[q], 0));
    }

    AimObjective(Propagation propagation, Layout layout, Aim aim, int[] channels) {
        this.aim = aim;
        this.channels = channels;
        this.layout = layout;
        dimension = layout.dimension();
        this.propagation = propagation;
        entries = propagation.entries();
        occupations = new int[aim.virtualZ() ? layout.qubits() : 0][dimension];
        for (int q = 0; q < occupations.length; q++) {
            for (int state = 0; state < dimension; state++) {
                occupations[q][state] = layout.occupation(state, q);
            }
        }
        reached = ComplexMatrix.identity(dimension);
    }

    /** From now on takes its angles from another objective, plus offsets. That one must be evaluated and linearised first. */
    void follow(AimObjective other, double[] offsets) {
        leader = other;
        angleOffsets = offsets;
    }

    @Override
    public void aim(ComplexMatrix gate) {
        aim = Aim.of(layout, gate, aim.virtualZ());
    }

    @Override
    public void hold(double @Nullable [] given) {
        held = given;
    }

    /** The last waveform's infidelity if each state is turned back by its phase before it and forward after it, and these offsets join the virtual Z angles. */
    double turnedBy(double[] phases, double[] offsets) {
        return new Aim(
                        Aim.turned(aim.from(), state -> phases[state]),
                        Aim.turned(aim.before(layout, LinearModel.moved(angles, offsets)), state -> phases[state]),
                        false)
                .infidelity(reached);
    }

    @Override
    public int rows() {
        return 2 * entries.length;
    }

    @Override
    public double[] angles() {
        return angles;
    }

    @Override
    public double evaluate(double[][] waveform) {
        reached = propagation.propagate(waveform);
        images = Arrays.stream(aim.from()).map(reached::apply).toArray(double[][]::new);
        AimObjective chooser = leader;
        angles = !aim.virtualZ()
                ? new double[0]
                : held != null
                        ? held
                        : chooser == null
                                ? VirtualZ.bestAngles(overlaps(aim.to()), occupations)
                                : IntStream.range(0, occupations.length)
                                        .mapToDouble(q -> chooser.angles[q] + angleOffsets[q])
                                        .toArray();
        targets = aim.before(layout, angles);
        double[] parts = overlaps(targets);
        double real = 0;
        double imag = 0;
        for (int at = 0; at < parts.length; at += 2) {
            real += parts[at] / images.length;
            imag += parts[at + 1] / images.length;
        }
        overlap = Math.hypot(real, imag);
        double phase = Math.atan2(imag, real);
        // Summed as ‖U·from − τ·T‖²/d, which is 1 − |τ|² without the cancellation.
        double sum = 0;
        for (int j = 0; j < images.length; j++) {
            turn(targets[j], Math.cos(phase), Math.sin(phase));
            for (int at = 0; at < parts.length; at++) {
                double error = images[j][at] - overlap * targets[j][at];
                sum += error * error;
            }
        }
        return Math.min(1, sum / images.length);
    }

    /** For each level, its share of Σ ⟨to|image⟩. */
    private double[] overlaps(double[][] to) {
        double[] parts = new double[2 * dimension];
        for (int j = 0; j < images.length; j++) {
            for (int at = 0; at < parts.length; at += 2) {
                parts[at] += to[j][at] * images[j][at] + to[j][at + 1] * images[j][at + 1];
                parts[at + 1] += to[j][at] * images[j][at + 1] - to[j][at + 1] * images[j][at];
            }
        }
        return parts;
    }

    private static void turn(double[] vector, double cos, double sin) {
        for (int at = 0; at < vector.length; at += 2) {
            double real = vector[at];
            vector[at] = cos * real - sin * vector[at + 1];
            vector[at + 1] = sin * real + cos * vector[at + 1];
        }
    }

    /** The population that ends outside the computational levels and those of the target. */
    @Override
    public double leakage() {
        boolean[] kept = new boolean[dimension];
        Arrays.stream(layout.computational()).forEach(state -> kept[state] = true);
        double sum = 0;
        for (int j = 0; j < images.length; j++) {
            for (int at = 0; at < 2 * dimension; at++) {
                sum += kept[at / 2] || Aim.occupies(aim.to()[j], at / 2) ? 0 : images[j][at] * images[j][at];
            }
        }
        return sum / images.length;
    }

    @Override
    public double linearize(double[] residual, double[][][] jacobian, int first) {
        ComplexMatrix undo = reached.adjoint();
        double[] wanted = inRows(Arrays.stream(targets).map(undo::apply).toArray(double[][]::new));
        double[] given = inRows(aim.from());
        for (int row = 0; row < rows(); row++) {
            residual[first + row] = given[row] - wanted[row];
        }
        propagation.differentiate(jacobian, first);
        weigh(jacobian, first);
        double[][] directions = new double[1 + occupations.length][];
        turn(wanted, 0, -1);
        directions[0] = wanted;
        for (int q = 0; q < occupations.length; q++) {
            int[] levels = occupations[q];
            directions[1 + q] = inRows(Arrays.stream(targets)
                    .map(target -> undo.apply(IntStream.range(0, target.length)
                            .mapToDouble(at -> target[at] * levels[at / 2])
                            .toArray()))
                    .toArray(double[][]::new));
            turn(directions[1 + q], 0, 1);
        }
        if (leader == null) {
            double[][][] slopes = project(directions, jacobian, first);
            angleSlopes = Arrays.copyOfRange(slopes, 1, slopes.length);
        } else {
            add(Arrays.copyOfRange(directions, 1, directions.length), leader.angleSlopes, jacobian, first);
            project(new double[][] {wanted}, jacobian, first);
        }
        return overlap;
    }

    /** Vectors in the order of the rows. A transfer's one vector stands in the first input's column of each row of U†·dU. */
    private double[] inRows(double[][] vectors) {
        double[] rows = new double[rows()];
        int[] places = places();
        for (int e = 0; e < entries.length; e++) {
            if (places[e] == e) {
                double[] vector = vectors[vectorOf(entries[e] % dimension)];
                rows[2 * e] = vector[2 * (entries[e] / dimension)] / Math.sqrt(vectors.length);
                rows[2 * e + 1] = vector[2 * (entries[e] / dimension) + 1] / Math.sqrt(vectors.length);
            }
        }
        return rows;
    }

    /** The starting state that occupies a level; the first, if none does. */
    private int vectorOf(int input) {
        for (int j = 0; j < aim.from().length; j++) {
            if (Aim.occupies(aim.from()[j], input)) {
                return j;
            }
        }
        return 0;
    }

    /** For each entry, the first one with the same row and the same starting state, into which it is summed. */
    private int[] places() {
        int[] firsts = new int[dimension * aim.from().length];
        Arrays.fill(firsts, -1);
        int[] places = new int[entries.length];
        for (int e = 0; e < entries.length; e++) {
            int key = vectorOf(entries[e] % dimension) * dimension + entries[e] / dimension;
            firsts[key] = firsts[key] < 0 ? e : firsts[key];
            places[e] = firsts[key];
        }
        return places;
    }

    /** Turns the columns of U†·dU into its products with the starting states, over √d. */
    private void weigh(double[][][] jacobian, int first) {
        int[] places = places();
        for (int e = 0; e < entries.length; e++) {
            int input = entries[e] % dimension;
            double[] vector = aim.from()[vectorOf(input)];
            double a = vector[2 * input] / Math.sqrt(aim.from().length);
            double b = vector[2 * input + 1] / Math.sqrt(aim.from().length);
            for (int c : channels) {
                double[] real = jacobian[first + 2 * e][c];
                double[] imag = jacobian[first + 2 * e + 1][c];
                double[] realSum = jacobian[first + 2 * places[e]][c];
                double[] imagSum = jacobian[first + 2 * places[e] + 1][c];
                for (int k = 0; k < real.length; k++) {
                    double x = real[k];
                    double y = imag[k];
                    real[k] = 0;
                    imag[k] = 0;
                    realSum[k] += a * x - b * y;
                    imagSum[k] += a * y + b * x;
                }
            }
        }
    }

    /** Removes from the Jacobian what the phases can take up, and gives the derivative of each phase by the waveform. */
    private double[][][] project(double[][] directions, double[][][] jacobian, int first) {
        double[][] gram = new double[directions.length][directions.length];
        for (int a = 0; a < directions.length; a++) {
            Kernels.active().dotRows(directions, directions[a], gram[a], 0);
        }
        Cholesky factor = Cholesky.shifted(gram, 1e-12);
        double[][] duals = new double[directions.length][rows()];
        double[][][] slopes =
                new double[directions.length][jacobian[first].length][jacobian[first][channels[0]].length];
        for (int a = 0; a < directions.length; a++) {
            double[] unit = new double[directions.length];
            unit[a] = -1;
            Kernels.active().addCombination(directions, factor.solve(unit), 0, duals[a]);
        }
        for (int c : channels) {
            double[][] rows = new double[rows()][];
            Arrays.setAll(rows, row -> jacobian[first + row][c]);
            for (int a = 0; a < directions.length; a++) {
                Kernels.active().addCombination(rows, duals[a], 0, slopes[a][c]);
            }
        }
        add(directions, slopes, jacobian, first);
        return slopes;
    }

    private void add(double[][] directions, double[][][] slopes, double[][][] jacobian, int first) {
        for (int a = 0; a < directions.length; a++) {
            for (int row = 0; row < rows(); row++) {
                for (int c : channels) {
                    double weight = directions[a][row];
                    double[] slope = slopes[a][c];
                    double[] values = jacobian[first + row][c];
                    for (int k = 0; k < values.length; k++) {
                        values[k] += weight * slope[k];
                    }
                }
            }
        }
    }
}
