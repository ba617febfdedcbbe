package io.echogate.core.track;

import io.echogate.core.device.Device;
import io.echogate.core.lie.EulerChart;
import io.echogate.core.lie.LocalChart;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Interleaved;
import java.util.Arrays;
import java.util.List;

/** A propagator of more than two levels. A step is D·Φ(δ)·D, with D half a drift-only step and Φ the local chart. */
final class QuditMotion implements Motion {
    /** Û is rebuilt from its coordinates this often, which removes the rounding of the products. */
    private static final int REBUILD_PERIOD = 64;

    private final int size;
    private final ComplexMatrix undoHalfDrift;
    private final double[] halfDrift;
    private final double[] current;
    private final double[] scratch;
    private final double[] xi;
    private final double[] delta;
    private final double[] stepsSinceRebuild = new double[1];

    QuditMotion(Device device) {
        size = device.dimension();
        ComplexMatrix half =
                device.drift().traceless().times(0, -device.dt() / 2).exp();
        undoHalfDrift = half.adjoint();
        halfDrift = half.toInterleaved();
        current = ComplexMatrix.identity(size).toInterleaved();
        scratch = new double[current.length];
        xi = new double[size * size - 1];
        delta = new double[xi.length];
    }

    @Override
    public void advance(double[] outputs, int rows, Trajectory out, int first) {
        for (int row = 0; row < rows; row++) {
            System.arraycopy(outputs, row * delta.length, delta, 0, delta.length);
            step();
            write(out, first + row);
        }
    }

    private void step() {
        Interleaved.multiply(size, halfDrift, current, scratch);
        LocalChart.apply(size, delta, scratch);
        Interleaved.multiply(size, halfDrift, scratch, current);
        followCoordinates();
        rebuildAfter(1);
    }

    ComplexMatrix halfDrift() {
        return ComplexMatrix.interleaved(halfDrift.clone());
    }

    /** Another way to move this Û and ξ̂. */
    BlockProduct inBlocks() {
        return new BlockProduct(size, current, xi);
    }

    int stepsUntilRebuild() {
        return Math.max(1, (int) (REBUILD_PERIOD - stepsSinceRebuild[0]));
    }

    /** Counts some steps, and says whether Û was due to be rebuilt after them. */
    boolean rebuildAfter(int steps) {
        stepsSinceRebuild[0] += steps;
        if (stepsSinceRebuild[0] < REBUILD_PERIOD) {
            return false;
        }
        EulerChart.write(size, xi, current);
        stepsSinceRebuild[0] = 0;
        return true;
    }

    private void followCoordinates() {
        System.arraycopy(current, 0, scratch, 0, current.length);
        EulerChart.follow(size, scratch, xi);
    }

    @Override
    public void restart(ComplexMatrix propagator) {
        System.arraycopy(propagator.special().toInterleaved(), 0, current, 0, current.length);
        Arrays.fill(xi, 0);
        followCoordinates();
    }

    @Override
    public void write(Trajectory out, int row) {
        out.write(row, xi, current);
    }

    @Override
    public double[] label(ComplexMatrix step) {
        return LocalChart.coordinates(undoHalfDrift.times(step).times(undoHalfDrift));
    }

    @Override
    public List<double[]> state() {
        return List.of(current, xi, stepsSinceRebuild);
    }
}
