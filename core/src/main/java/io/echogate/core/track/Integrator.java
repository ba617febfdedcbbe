package io.echogate.core.track;

import io.echogate.core.device.Device;
import io.echogate.core.device.Stepper;
import io.echogate.core.lie.EulerChart;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Interleaved;
import io.echogate.core.math.Trig;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Follows a propagator by integrating the device's Hamiltonian under the samples that a line delivers. */
public final class Integrator implements Estimator {
    /** A step's work grows with its sample, so samples beyond this many limits are treated as this many. */
    static final double FARTHEST = 10;

    /** Û is made unitary again this often, which removes the rounding that would change its norm. */
    private static final int POLISH_PERIOD = 1024;

    private final int size;
    private final int channels;
    private final TrainedRange range;
    private final LineStage line;
    private final Stepper stepper;
    private final double[] sample;
    private final double[] current;
    private final double[] scratch;
    private final double[] gram;
    private final double[] xi;

    /** The root of the infidelity, if every step's error since the last mark added up. */
    private final double[] errorSum = new double[1];

    private long stepsSinceMark;

    /** The device gives the limits too. */
    public Integrator(Device device, LineStage line) {
        this(device, line, device);
    }

    /** The device gives the samples' channels and limits. The line turns them into samples of the chip, which may have more channels. */
    public Integrator(Device device, LineStage line, Device chip) {
        this.line = line;
        size = device.dimension();
        range = new TrainedRange(device, FARTHEST);
        stepper = new Stepper(chip);
        channels = device.channels();
        sample = new double[chip.channels()];
        current = ComplexMatrix.identity(size).toInterleaved();
        scratch = new double[current.length];
        gram = new double[current.length];
        xi = new double[size * size - 1];
    }

    @Override
    public void run(double[] samples, int at, int rows, Trajectory out) {
        for (int row = 0; row < rows; row++) {
            int from = at + row * channels;
            System.arraycopy(samples, from, sample, 0, channels);
            range.admit(sample, 1, out.outOfRange(), row);
            boolean cut = out.outOfRange()[row] && !Arrays.equals(sample, 0, channels, samples, from, from + channels);
            errorSum[0] += line.pass(sample) + (cut ? 1 : 0);
            step();
            out.write(row, xi, current);
            out.errors()[row] = Math.min(1, errorSum[0] * errorSum[0] + line.doubt(current, steps() - 1));
            out.pastHorizon()[row] = false;
        }
    }

    private void step() {
        stepper.load(current);
        stepper.advance(sample, 0);
        stepper.store(current);
        errorSum[0] += stepper.rounding();
        if (++stepsSinceMark % POLISH_PERIOD == 0) {
            polish();
        }
        followCoordinates();
    }

    /** Another way to move this Û and ξ̂. */
    BlockProduct inBlocks() {
        return new BlockProduct(size, current, xi);
    }

    int stepsUntilPolish() {
        return POLISH_PERIOD - Math.floorMod(stepsSinceMark, POLISH_PERIOD);
    }

    /** Counts a block of steps. If Û is due to be polished after them, it writes their last row again. */
    void countBlock(int steps, Trajectory out, int last) {
        stepper.setClock(stepper.clock() + steps);
        stepsSinceMark += steps;
        if (stepsSinceMark % POLISH_PERIOD == 0) {
            polish();
            followCoordinates();
            out.write(last, xi, current);
        }
    }

    /** Adds the error of one step of a block, and gives the root of the infidelity since the last mark. */
    double addError(boolean cut, double turn) {
        errorSum[0] += stepper.rounding(turn) + (cut ? 1 : 0);
        return errorSum[0];
    }

    /** One Newton step toward the nearest unitary: U ← U·(3 − U†U)/2. */
    private void polish() {
        for (int e = 0; e < size * size; e++) {
            int mirror = 2 * (e % size * size + e / size);
            scratch[2 * e] = -current[mirror] / 2;
            scratch[2 * e + 1] = current[mirror + 1] / 2;
        }
        Interleaved.multiply(size, scratch, current, gram);
        for (int i = 0; i < size; i++) {
            gram[2 * i * (size + 1)] += 1.5;
        }
        Interleaved.multiply(size, current, gram, scratch);
        System.arraycopy(scratch, 0, current, 0, current.length);
    }

    /** Finds ξ̂, and gives Û the global phase of Φ(ξ̂). */
    private void followCoordinates() {
        System.arraycopy(current, 0, scratch, 0, current.length);
        double phase = EulerChart.followUpToPhase(size, scratch, xi);
        Interleaved.turn(current, Trig.cos(phase), -Trig.sin(phase));
    }

    @Override
    public void mark(ComplexMatrix propagator) {
        System.arraycopy(propagator.toInterleaved(), 0, current, 0, current.length);
        Arrays.fill(xi, 0);
        followCoordinates();
        stepsSinceMark = 0;
        errorSum[0] = 0;
        line.mark();
    }

    @Override
    public long steps() {
        return stepper.clock();
    }

    @Override
    public ComplexMatrix unitary() {
        return ComplexMatrix.interleaved(current.clone());
    }

    @Override
    public double[] activity() {
        return line.activity();
    }

    /** Some twenty terms of a series, each with about five complex entries a row, and then the angles. */
    @Override
    public long workInAStep() {
        return (400L + 4L * size) * size * size + line.workInAStep();
    }

    @Override
    public Snapshot snapshot() {
        return new Snapshot(
                steps(), stepsSinceMark, state().stream().map(double[]::clone).toList());
    }

    @Override
    public void restore(Snapshot snapshot) {
        snapshot().checkShapeOf(snapshot);
        List<double[]> state = state();
        for (int i = 0; i < state.size(); i++) {
            System.arraycopy(snapshot.arrays().get(i), 0, state.get(i), 0, state.get(i).length);
        }
        stepper.setClock(snapshot.steps());
        stepsSinceMark = snapshot.stepsSinceMark();
    }

    private List<double[]> state() {
        return Stream.concat(Stream.of(current, xi, errorSum), line.state().stream())
                .toList();
    }
}
