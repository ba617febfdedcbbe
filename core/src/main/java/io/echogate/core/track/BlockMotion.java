package io.echogate.core.track;

import io.echogate.core.device.Device;
import io.echogate.core.lie.LocalSteps;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.LaneProgram;
import java.util.List;

/** Moves a {@link QuditMotion} with each stage run over a block of steps. The two agree to rounding. */
final class BlockMotion implements Motion {
    private final QuditMotion motion;
    private final LocalSteps chart;
    private final BlockProduct product;

    BlockMotion(Device device) {
        motion = new QuditMotion(device);
        chart = new LocalSteps(motion.halfDrift());
        product = motion.inBlocks();
    }

    @Override
    public void advance(double[] outputs, int rows, Trajectory out, int first) {
        for (int done = 0; done < rows; ) {
            int steps = Math.min(Math.min(LaneProgram.STEPS, rows - done), motion.stepsUntilRebuild());
            product.advance(chart, outputs, done, steps, out, first + done);
            done += steps;
            if (motion.rebuildAfter(steps)) {
                write(out, first + done - 1);
            }
        }
    }

    @Override
    public void restart(ComplexMatrix propagator) {
        motion.restart(propagator);
    }

    @Override
    public void write(Trajectory out, int row) {
        motion.write(out, row);
    }

    @Override
    public double[] label(ComplexMatrix step) {
        return motion.label(step);
    }

    @Override
    public List<double[]> state() {
        return motion.state();
    }
}
