package io.echogate.core.track;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Moves the {@link Integrator} of a small device with each stage run over a block of steps. The two agree to rounding. */
public final class BlockIntegrator implements Estimator {
    private final Integrator integrator;
    private final @Nullable BlockLine line;
    private final int channels;
    private final TrainedRange range;
    private final ExactLanes exact;
    private final BlockProduct product;
    private final double[] admitted;
    private final double[] felt;
    private final double[] doubts = new double[BlockLine.ROWS];

    /** With no line between the samples and the device. */
    public BlockIntegrator(Device device) {
        this(device, null, device);
    }

    /** As for an {@link Integrator}. The chip must be {@linkplain Device#isSmall small}. */
    public BlockIntegrator(Device device, @Nullable BlockLine line, Device chip) {
        this.line = line;
        integrator = new Integrator(device, line == null ? LineStage.IDEAL : line, chip);
        channels = device.channels();
        range = new TrainedRange(device, Integrator.FARTHEST);
        exact = new ExactLanes(chip);
        product = integrator.inBlocks();
        admitted = new double[BlockLine.ROWS * channels];
        felt = line == null ? admitted : new double[BlockLine.ROWS * line.pitch()];
    }

    @Override
    public void run(double[] samples, int at, int rows, Trajectory out) {
        for (int first = 0; first < rows; ) {
            int steps = Math.min(Math.min(BlockLine.ROWS, rows - first), integrator.stepsUntilPolish());
            runBlock(samples, at + first * channels, steps, out, first);
            first += steps;
        }
    }

    private void runBlock(double[] samples, int at, int steps, Trajectory out, int first) {
        System.arraycopy(samples, at, admitted, 0, steps * channels);
        range.admit(admitted, steps, out.outOfRange(), first);
        if (line != null) {
            line.passBlock(admitted, steps, felt);
        }
        product.advance(
                exact.form(felt, line == null ? channels : line.pitch(), steps), exact.entries(), steps, out, first);
        integrator.countBlock(steps, out, first + steps - 1);
        if (line != null) {
            line.doubtBlock(out, first, steps, doubts);
        }
        for (int step = 0, from = 0; step < steps; step++, from += channels) {
            boolean cut = out.outOfRange()[first + step]
                    && !Arrays.equals(admitted, from, from + channels, samples, at + from, at + from + channels);
            double sum = integrator.addError(cut, exact.turn(step));
            double error = sum * sum + doubts[step];
            out.errors()[first + step] = error < 1 ? error : 1;
            out.pastHorizon()[first + step] = false;
        }
    }

    @Override
    public void mark(ComplexMatrix propagator) {
        integrator.mark(propagator);
    }

    @Override
    public long steps() {
        return integrator.steps();
    }

    @Override
    public ComplexMatrix unitary() {
        return integrator.unitary();
    }

    @Override
    public double[] activity() {
        return integrator.activity();
    }

    @Override
    public long workInAStep() {
        return integrator.workInAStep();
    }

    @Override
    public Snapshot snapshot() {
        return integrator.snapshot();
    }

    @Override
    public void restore(Snapshot snapshot) {
        integrator.restore(snapshot);
    }
}
