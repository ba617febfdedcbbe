package io.echogate.core.track;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.reservoir.RunningNetwork;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** One stream's running reservoir and propagator. It belongs to one thread at a time. */
public final class Tracker implements Estimator {
    private static final int UNREAD_ROWS = 16;

    private final ForwardModel model;
    private final int channels;
    private final TrainedRange range;
    private final RunningNetwork network;
    private final Motion motion;
    private final double[] admitted;
    private final double[] outputs;

    /** Takes the estimates that no caller asked for. */
    private final Trajectory unread;

    /** The Σε of {@link ErrorGrowth} since the last mark. */
    private final double[] worstSum = new double[1];

    private long steps;
    private long stepsSinceMark;

    public Tracker(ForwardModel model) {
        this(model, 0);
    }

    /** The seed matters only on noisy hardware. */
    public Tracker(ForwardModel model, long noiseSeed) {
        this(model, noiseSeed, model.kind() == ForwardModel.Kind.RELATIVE_STEP);
    }

    /**
     * A tracker whose rounding never changes. Checkpoints name a model by a digest that covers its measured errors, so these must
     * come out the same when a lost model is trained again.
     */
    public static Tracker stepwise(ForwardModel model, long noiseSeed) {
        return new Tracker(model, noiseSeed, false);
    }

    private Tracker(ForwardModel model, long noiseSeed, boolean mayUseBlocks) {
        this.model = model;
        Device device = model.device();
        channels = device.channels();
        range = new TrainedRange(device);
        // A qubit's stages always run in blocks of their own.
        boolean blocks = mayUseBlocks && device.dimension() > 2;
        network = blocks
                ? RunningNetwork.inBlocks(model.reservoir(), model.readout(), model.hardware(), noiseSeed)
                : RunningNetwork.of(model.reservoir(), model.readout(), model.hardware(), noiseSeed);
        network.resume(model.startState(), 0);
        Motion prompt = blocks ? new BlockMotion(device) : Motion.of(device, model.kind());
        motion = model.hardware().delay() == 0
                ? prompt
                : new DelayedMotion(prompt, device.dimension(), model.hardware().delay());
        admitted = new double[Motion.BLOCK * channels];
        outputs = new double[Motion.BLOCK * model.readout().outputs()];
        unread = Trajectory.of(device.dimension(), UNREAD_ROWS);
    }

    public ForwardModel model() {
        return model;
    }

    @Override
    public void run(double[] samples, int at, int rows, Trajectory out) {
        for (int first = 0; first < rows; first += Motion.BLOCK) {
            int count = Math.min(Motion.BLOCK, rows - first);
            System.arraycopy(samples, at + first * channels, admitted, 0, count * channels);
            range.admit(admitted, count, out.outOfRange(), first);
            network.run(admitted, count, outputs);
            motion.advance(outputs, count, out, first);
            estimateErrors(count, out, first);
        }
        steps += rows;
    }

    private void estimateErrors(int rows, Trajectory out, int first) {
        ErrorGrowth growth = model.errorGrowth();
        long horizon = model.horizon() > 0 ? model.horizon() : Long.MAX_VALUE;
        double sum = worstSum[0];
        for (int row = 0; row < rows; row++) {
            long sinceMark = stepsSinceMark + row + 1;
            if (growth.followsDrive()) {
                sum += growth.worstStep(range.load(admitted, row * channels));
            }
            out.pastHorizon()[first + row] = sinceMark > horizon;
            out.errors()[first + row] = sinceMark > horizon ? 1 : growth.after(sinceMark, sum);
        }
        worstSum[0] = sum;
        stepsSinceMark += rows;
    }

    /** Advances by the finite sample that starts at {@code samples[at]}. */
    public void step(double[] samples, int at) {
        run(samples, at, 1, unread);
    }

    /** Advances by every row of the samples. */
    public void play(double[] samples) {
        for (int at = 0; at < samples.length; at += UNREAD_ROWS * channels) {
            run(samples, at, Math.min(UNREAD_ROWS, (samples.length - at) / channels), unread);
        }
    }

    /** Starts a gate from a propagator. The reservoir runs on, except under a whole-pulse readout, which holds only from r = 0. */
    @Override
    public void mark(ComplexMatrix propagator) {
        motion.restart(propagator);
        stepsSinceMark = 0;
        worstSum[0] = 0;
        if (model.kind() == ForwardModel.Kind.WHOLE_PULSE) {
            network.resume(model.startState(), steps);
        }
    }

    @Override
    public long workInAStep() {
        return (long) model.reservoir().features() * model.readout().outputs();
    }

    @Override
    public long steps() {
        return steps;
    }

    /** The present ξ̂. */
    public double[] coordinates() {
        motion.write(unread, 0);
        return Arrays.copyOf(unread.xi(), unread.entries() - 1);
    }

    @Override
    public ComplexMatrix unitary() {
        motion.write(unread, 0);
        return ComplexMatrix.of(
                Arrays.copyOf(unread.real(), unread.entries()), Arrays.copyOf(unread.imag(), unread.entries()));
    }

    @Override
    public double[] activity() {
        return network.nodes();
    }

    @Override
    public Snapshot snapshot() {
        return new Snapshot(
                steps,
                stepsSinceMark,
                Stream.concat(Stream.of(network.nodes()), state().stream().map(double[]::clone))
                        .toList());
    }

    @Override
    public void restore(Snapshot snapshot) {
        List<double[]> arrays = snapshot.arrays();
        snapshot().checkShapeOf(snapshot);
        network.resume(arrays.get(0), snapshot.steps());
        for (int i = 1; i < arrays.size(); i++) {
            System.arraycopy(arrays.get(i), 0, state().get(i - 1), 0, arrays.get(i).length);
        }
        steps = snapshot.steps();
        stepsSinceMark = snapshot.stepsSinceMark();
    }

    /** The live arrays that hold its state, but for the reservoir's. */
    private List<double[]> state() {
        return model.errorGrowth().followsDrive()
                ? Stream.concat(motion.state().stream(), Stream.of(worstSum)).toList()
                : motion.state();
    }
}
