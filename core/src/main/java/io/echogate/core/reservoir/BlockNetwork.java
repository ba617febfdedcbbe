package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;
import io.echogate.core.math.RingWeights;
import io.echogate.core.math.RowKernels;
import io.echogate.core.math.RowMap;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;

/** The default tracker's shape of network with any number of outputs. Several steps' features share one pass over the readout. */
final class BlockNetwork implements RunningNetwork {
    /** Few enough that their features stay in the nearest cache. */
    private static final int ROWS = 9;

    /** Streams of one model share its repacked readout. */
    private static final Map<double[][], RowMap> READOUTS = Collections.synchronizedMap(new WeakHashMap<>());

    private final RingWeights weights;
    private final RowMap readout;
    private final int outputs;
    private final double[] gain;

    /** A row a step: r twice over, so that a diagonal can read past the last node, and then the inputs. */
    private final double[][] states;

    private final double[] drive;
    private final double[] read;

    /** The row of the last step, which is none of the others. */
    private double[] last;

    static boolean fits(Reservoir reservoir) {
        return reservoir.recurrence() instanceof Recurrence.Diagonals diagonals
                && diagonals.offsets().length == 2
                && reservoir.size() % Kernels.BATCH == 0
                && reservoir.squares() == reservoir.size()
                && Arrays.stream(reservoir.leak()).allMatch(leak -> leak == 1);
    }

    BlockNetwork(Reservoir reservoir, Readout readout) {
        Recurrence.Diagonals diagonals = (Recurrence.Diagonals) reservoir.recurrence();
        weights = RingWeights.of(reservoir.bias(), reservoir.input(), diagonals.offsets(), diagonals.weights());
        this.readout = READOUTS.computeIfAbsent(readout.weights(), rows -> pack(rows, reservoir.size()));
        outputs = readout.outputs();
        gain = reservoir.inputGain();
        drive = new double[reservoir.size()];
        last = new double[2 * reservoir.size() + weights.input().length];
        states = new double[ROWS][last.length];
        read = new double[ROWS * this.readout.outputPitch()];
    }

    /** The features are r, r², the inputs and 1. */
    private static RowMap pack(double[][] weights, int size) {
        int length = weights[0].length - 1;
        double[][] linear = new double[weights.length][length];
        double[][] ofSquares = new double[weights.length][length];
        for (int output = 0; output < weights.length; output++) {
            System.arraycopy(weights[output], 0, linear[output], size, size);
            System.arraycopy(weights[output], size, ofSquares[output], size, size);
            System.arraycopy(weights[output], 2 * size, linear[output], 2 * size, length - 2 * size);
        }
        return RowMap.quadratic(
                Arrays.stream(weights).mapToDouble(row -> row[length]).toArray(), linear, ofSquares);
    }

    @Override
    public void run(double[] samples, int rows, double[] out) {
        RowKernels kernels = RowKernels.active();
        for (int first = 0; first < rows; first += ROWS) {
            int count = Math.min(ROWS, rows - first);
            for (int row = 0; row < count; row++) {
                for (int c = 0; c < gain.length; c++) {
                    states[row][2 * drive.length + c] = gain[c] * samples[(first + row) * gain.length + c];
                }
            }
            for (int row = 0; row < count; row++) {
                kernels.step(weights, row == 0 ? last : states[row - 1], states[row], drive);
            }
            kernels.map(readout, states, count, read);
            double[] newest = states[count - 1];
            states[count - 1] = last;
            last = newest;
            int together = readout.outputPitch() == outputs ? count : 1;
            for (int row = 0; row < count; row += together) {
                System.arraycopy(read, row * readout.outputPitch(), out, (first + row) * outputs, together * outputs);
            }
        }
    }

    @Override
    public double[] nodes() {
        return Arrays.copyOf(last, drive.length);
    }

    @Override
    public void resume(double[] nodes, long steps) {
        System.arraycopy(nodes, 0, last, 0, drive.length);
        System.arraycopy(nodes, 0, last, drive.length, drive.length);
    }
}
