package io.echogate.core.atlas;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Pulse;
import io.echogate.core.device.QubitAxes;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Loops;
import io.echogate.core.math.Trig;
import io.echogate.core.reservoir.ReservoirState;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.LearnedStart;
import io.echogate.core.synthesis.LimitGuard;
import io.echogate.core.synthesis.PulseSpace;
import io.echogate.core.synthesis.Refiner;
import io.echogate.core.synthesis.Synthesizer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A textbook qubit's atlas in a few plain {@link Loops}, with the same pulses to rounding. A new JVM compiles those within
 * milliseconds, where a whole search and the vector kernels take it seconds. Immutable.
 */
public final class QubitPasses implements LearnedStart {
    /** As in a search: a worse pass has rivals in other charts, and a replay's rounding must not cross the threshold. */
    private static final double UNRIVALLED = 1e-8;

    private static final double REPLAY_MARGIN = 0.99;
    private static final int DRIVE_STEPS = 3;
    private static final int NEAREST_CHARTS = 4;
    private static final Kernels KERNELS = Kernels.scalar();

    private final Device device;
    private final Atlas atlas;
    private final PulseSpace space;
    private final LimitGuard guard;

    /** The rotation vector of a step for the drift, and then for a unit of each control. */
    private final double[] axes;

    private final Quaternion idle;

    private QubitPasses(Device device, Atlas atlas) {
        this.device = device;
        this.atlas = atlas;
        space = new PulseSpace(device);
        guard = new LimitGuard(space);
        QubitAxes turns = new QubitAxes(device);
        axes = new double[3 + 3 * device.channels()];
        Arrays.setAll(axes, i -> i < 3 ? turns.drift(i) : turns.control(i / 3 - 1, i % 3));
        idle = propagate(new double[device.shape().steps() * device.channels()]);
    }

    /** Null unless the device is a plain qubit without units or decay, and the only model is an atlas of its gates. */
    public static @Nullable QubitPasses of(Device device, Synthesizer.Models models) {
        return models.atlas() instanceof Atlas atlas
                        && models.learned() == null
                        && atlas.family() instanceof QubitGates
                        && device.dimension() == 2
                        && !device.physical()
                        && device.isPlain()
                        && device.jumps().isEmpty()
                        && device.withExtraLevel().isEmpty()
                ? new QubitPasses(device, atlas)
                : null;
    }

    /** Whether it was made for these very objects. */
    @SuppressWarnings("ReferenceEquality")
    public boolean serves(Device other, Synthesizer.Models models) {
        return other == device && models.atlas() == atlas && models.learned() == null;
    }

    /** The single pass, verified by exact propagation. Null if a search has more to do. */
    public @Nullable Iterate reach(Goal goal) {
        if (!goal.isPlainGate()
                || goal.shortest()
                || goal.robustness() != null
                || goal.decay() != Goal.Decay.IGNORED
                || (goal.strategy() != Goal.Strategy.HYBRID && goal.strategy() != Goal.Strategy.SINGLE_PASS)) {
            return null;
        }
        Quaternion target = Quaternion.of(goal.gate());
        GateFamily.Place place = atlas.family().locate(goal.gate(), 1).get(0);
        double[][] readout = atlas.readouts().get(place.chart()).weights();
        if (readout.length == 0 || target.infidelity(idle) <= goal.infidelity()) {
            return null;
        }
        double[][] coefficients = space.coefficients(outputs(readout, features(place.offset())));
        double[][] waveform = space.waveform(coefficients);
        double[] samples = FourierGrid.interleave(waveform);
        double infidelity = target.infidelity(propagate(samples));
        return infidelity <= Math.min(UNRIVALLED, REPLAY_MARGIN * goal.infidelity())
                        && guard.bound(coefficients, waveform) <= 1
                ? new Iterate(new Pulse(device.shape(), coefficients, samples), infidelity, 0, 0, true, null, null)
                : null;
    }

    @Override
    public Refiner.@Nullable Candidate singlePass(ComplexMatrix gate, Refiner refiner) {
        Refiner.Candidate best = null;
        for (GateFamily.Place place : atlas.family().locate(gate, NEAREST_CHARTS)) {
            double[][] readout = atlas.readouts().get(place.chart()).weights();
            if (readout.length > 0 && (best == null || best.loss() > UNRIVALLED)) {
                Refiner.Candidate candidate = refiner.candidate(outputs(readout, features(place.offset())));
                best = best == null || candidate.loss() < best.loss() ? candidate : best;
            }
        }
        return best;
    }

    @Override
    public boolean isGentle(ComplexMatrix gate) {
        return atlas.isGentle(gate);
    }

    /** As {@link QubitAxes#propagate}, without an object for each step. */
    private Quaternion propagate(double[] samples) {
        double w = 1;
        double x = 0;
        double y = 0;
        double z = 0;
        for (int at = 0; at < samples.length; ) {
            double a = axes[0];
            double b = axes[1];
            double c = axes[2];
            for (int axis = 3; axis < axes.length; axis += 3) {
                double sample = samples[at++];
                a += sample * axes[axis];
                b += sample * axes[axis + 1];
                c += sample * axes[axis + 2];
            }
            double square = (a * a + b * b + c * c) * 0.25;
            double cos = Trig.cosOfRoot(square);
            double scale = Trig.sincOfRoot(square) * 0.5;
            a *= scale;
            b *= scale;
            c *= scale;
            double nextW = (cos * w - a * x) - (b * y + c * z);
            double nextX = (cos * x + a * w) + (b * z - c * y);
            double nextY = (cos * y + b * w) + (c * x - a * z);
            z = (cos * z + c * w) + (a * y - b * x);
            w = nextW;
            x = nextX;
            y = nextY;
        }
        return new Quaternion(w, x, y, z);
    }

    private double[] features(double[] offset) {
        ReservoirState state = new ReservoirState(atlas.reservoir(), KERNELS);
        double[] sample = Arrays.copyOf(offset, offset.length + 1);
        for (int k = 1; k <= DRIVE_STEPS; k++) {
            sample[offset.length] = (double) k / DRIVE_STEPS;
            state.step(sample, 0);
        }
        return state.features();
    }

    private static double[] outputs(double[][] weights, double[] features) {
        double[] outputs = new double[weights.length];
        for (int row = 0; row < outputs.length; row++) {
            outputs[row] = Loops.dot(weights[row], features);
        }
        return outputs;
    }
}
