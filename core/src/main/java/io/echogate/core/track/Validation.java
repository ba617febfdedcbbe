package io.echogate.core.track;

import io.echogate.core.device.Device;
import io.echogate.core.device.RandomPulses;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.reservoir.Hardware;
import java.util.Map;
import java.util.Random;

/** Measures a forward model against exact propagation on pulses that training never saw. */
final class Validation {
    private static final int STREAMS = 24;
    private static final int STEPS = 400;

    private Validation() {}

    /** The model with its held-out error and error growth filled in. */
    static ForwardModel of(ForwardModel model, Random random) {
        Device device = model.device();
        int pulseSteps = device.shape().steps();
        boolean bounded = model.kind() == ForwardModel.Kind.RELATIVE_STEP;
        int steps = bounded || model.horizon() > 0 ? pulseSteps : Math.max(pulseSteps, STEPS);
        RandomPulses pulses = new RandomPulses(device);
        ExactSteps exact = new ExactSteps(device);
        double[] means = new double[steps];
        for (int stream = 0; stream < STREAMS; stream++) {
            Tracker tracker = Tracker.stepwise(model, 0);
            ComplexMatrix truth = ComplexMatrix.identity(device.dimension());
            double[] samples = {};
            for (int k = 0; k < steps; k++) {
                int at = k % pulseSteps * device.channels();
                samples = at == 0 ? pulses.next(random, 1) : samples;
                tracker.step(samples, at);
                truth = exact.step(samples, at).times(truth);
                means[k] += Fidelity.infidelity(truth, tracker.unitary()) / STREAMS;
            }
        }
        if (bounded) {
            return WorstSteps.addTo(model.withError(new ErrorGrowth(0, 0), means[pulseSteps - 1]), random);
        }
        return model.withError(
                ErrorGrowth.above(means, pulseSteps, model.horizon() > 0 ? 0 : idleBias(model, exact)),
                means[pulseSteps - 1]);
    }

    /** The error of a model on impaired hardware: its distance from the model that it imitates, plus that model's own error. */
    static ForwardModel against(ForwardModel teacher, ForwardModel model, Random random) {
        Device device = model.device();
        int pulseSteps = device.shape().steps();
        int delay = model.hardware().delay();
        RandomPulses pulses = new RandomPulses(device);
        double[] means = new double[Math.max(pulseSteps, STEPS)];
        for (int stream = 0; stream < STREAMS; stream++) {
            Tracker tracker = Tracker.stepwise(model, stream);
            Tracker late = Tracker.stepwise(teacher.on(Hardware.read(Map.of("delay", delay))), 0);
            double[] samples = {};
            for (int k = 0; k < means.length + delay; k++) {
                int at = k % pulseSteps * device.channels();
                samples = at == 0 ? pulses.next(random, 1) : samples;
                tracker.step(samples, at);
                late.step(samples, at);
                if (k >= delay) {
                    means[k - delay] += Fidelity.infidelity(late.unitary(), tracker.unitary()) / STREAMS;
                }
            }
        }
        ErrorGrowth added = ErrorGrowth.above(means, pulseSteps, 0);
        ErrorGrowth own = teacher.errorGrowth();
        return model.withError(
                new ErrorGrowth(added.linear() + own.linear(), added.quadratic() + own.quadratic()),
                means[pulseSteps - 1] + teacher.heldOutInfidelity());
    }

    /** With no drive the same error repeats at every step, which random pulses would average away. */
    private static double idleBias(ForwardModel model, ExactSteps exact) {
        double[] silence = new double[model.device().channels()];
        Tracker tracker = Tracker.stepwise(model, 0);
        ComplexMatrix truth = ComplexMatrix.identity(model.device().dimension());
        ComplexMatrix step = exact.step(silence, 0);
        for (int k = 0; k < STEPS; k++) {
            tracker.step(silence, 0);
            truth = step.times(truth);
        }
        return Fidelity.infidelity(truth, tracker.unitary()) / STEPS / STEPS;
    }
}
