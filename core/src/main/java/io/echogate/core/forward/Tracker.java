package io.echogate.core.forward;

import io.echogate.core.device.Device;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.reservoir.RunningReservoir;
import java.util.List;
import java.util.stream.Stream;

/** One stream's running reservoir and propagator. It belongs to one thread at a time. */
public final class Tracker {
    /** Samples beyond this many limits are treated as this many, so that no finite input can overflow. */
    private static final double FARTHEST = 1e3;

    /** A sample at its limit, printed to six digits, is still in range. */
    private static final double RANGE_SLACK = 1 + 1e-5;

    private final ForwardModel model;
    private final RunningReservoir state;
    private final Motion motion;
    private final double[] limits;
    private final int[][] sharedChannels;
    private final double[] sharedLimits;
    private final double[] sample;
    private final double[] outputs;
    private long steps;
    private long stepsSinceMark;

    /** Everything that changes as a tracker runs. */
    public record Snapshot(long steps, long stepsSinceMark, List<double[]> arrays) {}

    public Tracker(ForwardModel model) {
        this(model, 0);
    }

    /** The seed matters only on noisy hardware. */
    public Tracker(ForwardModel model, long noiseSeed) {
        this.model = model;
        Device device = model.device();
        state = RunningReservoir.of(model.reservoir(), model.hardware(), noiseSeed);
        state.setNodes(model.startState());
        Motion prompt = Motion.of(device, model.kind());
        motion = model.hardware().delay() == 0
                ? prompt
                : new DelayedMotion(prompt, device.dimension(), model.hardware().delay());
        limits = device.channelLimits();
        sharedChannels = device.magnitudeLimits().stream()
                .map(limit ->
                        limit.channels().stream().mapToInt(Integer::intValue).toArray())
                .toArray(int[][]::new);
        sharedLimits = device.magnitudeLimits().stream()
                .mapToDouble(Device.Limit::limit)
                .toArray();
        sample = new double[device.channels()];
        outputs = new double[model.readout().outputs()];
    }

    public ForwardModel model() {
        return model;
    }

    /** Advances by the finite sample that starts at {@code samples[at]}, and tells whether it is in the trained range. Allocates nothing. */
    public boolean step(double[] samples, int at) {
        boolean inRange = admit(samples, at);
        state.step(sample, 0);
        model.readout().apply(state.features(), outputs);
        motion.advance(outputs);
        steps++;
        stepsSinceMark++;
        return inRange;
    }

    /** Advances by every row of the samples. */
    public void play(double[] samples) {
        for (int at = 0; at < samples.length; at += sample.length) {
            step(samples, at);
        }
    }

    private boolean admit(double[] samples, int at) {
        boolean inRange = true;
        for (int c = 0; c < sample.length; c++) {
            double value = samples[at + c];
            if (Math.abs(value) > limits[c] * RANGE_SLACK) {
                inRange = false;
                value = Math.copySign(Math.min(Math.abs(value), FARTHEST * limits[c]), value);
            }
            sample[c] = value;
        }
        for (int g = 0; g < sharedLimits.length; g++) {
            double squares = 0;
            for (int c : sharedChannels[g]) {
                squares += sample[c] * sample[c];
            }
            inRange &= Math.sqrt(squares) <= sharedLimits[g] * RANGE_SLACK;
        }
        return inRange;
    }

    /** Starts a gate from a propagator. The reservoir runs on, except under a whole-pulse readout, which holds only from r = 0. */
    public void mark(ComplexMatrix propagator) {
        motion.restart(propagator);
        stepsSinceMark = 0;
        if (model.kind() == ForwardModel.Kind.WHOLE_PULSE) {
            state.setNodes(model.startState());
        }
    }

    public long steps() {
        return steps;
    }

    /** The live ξ̂, which the next step overwrites. */
    public double[] coordinates() {
        return motion.coordinates();
    }

    /** Writes Φ(ξ̂) row by row, starting at an index. */
    public void writeUnitary(double[] real, double[] imag, int at) {
        motion.writeUnitary(real, imag, at);
    }

    public ComplexMatrix unitary() {
        int size = model.device().dimension();
        double[] real = new double[size * size];
        double[] imag = new double[size * size];
        writeUnitary(real, imag, 0);
        return ComplexMatrix.of(real, imag);
    }

    public boolean pastHorizon() {
        return model.horizon() > 0 && stepsSinceMark > model.horizon();
    }

    /** The mean infidelity that validation found this many steps after a mark; 1 past the horizon. */
    public double errorEstimate() {
        return pastHorizon() ? 1 : model.errorGrowth().after(stepsSinceMark);
    }

    /** A copy of the reservoir's state r. */
    public double[] activity() {
        return state.nodes();
    }

    public Snapshot snapshot() {
        return new Snapshot(
                steps,
                stepsSinceMark,
                Stream.concat(Stream.of(state.nodes()), motion.state().stream().map(double[]::clone))
                        .toList());
    }

    /** Continues from the snapshot of a tracker with the same model and seed. */
    public void restore(Snapshot snapshot) {
        List<double[]> arrays = snapshot.arrays();
        if (!lengths(arrays).equals(lengths(snapshot().arrays()))) {
            throw new InvalidInputException("its state does not fit the model");
        }
        state.setNodes(arrays.get(0));
        state.setClock(snapshot.steps());
        for (int i = 1; i < arrays.size(); i++) {
            System.arraycopy(arrays.get(i), 0, motion.state().get(i - 1), 0, arrays.get(i).length);
        }
        steps = snapshot.steps();
        stepsSinceMark = snapshot.stepsSinceMark();
    }

    private static List<Integer> lengths(List<double[]> arrays) {
        return arrays.stream().map(array -> array.length).toList();
    }
}
