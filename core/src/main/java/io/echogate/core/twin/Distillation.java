package io.echogate.core.twin;

import io.echogate.core.device.Device;
import io.echogate.core.device.QubitAxes;
import io.echogate.core.device.RandomPulses;
import io.echogate.core.math.Fidelity;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.ReservoirState;
import io.echogate.core.reservoir.Ridge;
import io.echogate.core.track.ErrorGrowth;
import io.echogate.core.track.Estimator;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.LineReservoir;
import io.echogate.core.track.Tracker;
import io.echogate.core.track.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleConsumer;

/**
 * Teaches a two-level device's twin to a network of tanh nodes whose readout is the whole turn of a step. Analog hardware can
 * be such a network, but cannot integrate a chip.
 */
public final class Distillation {
    /** In steps. The best on pulses that it was not taught is kept. */
    private static final double[] MEMORIES = {1, 2, 4, 8};

    private static final int ROWS = 16_000;
    private static final int TEST_STREAMS = 16;
    private static final int TEST_STEPS = 400;
    private static final double RIDGE = 1e-10;

    private final DeviceTwin twin;
    private final Device device;
    private final TwinTracking tracking;
    private final RandomPulses pulses;

    /** The twin's device must be a plain one of two levels. */
    public Distillation(DeviceTwin twin) {
        this.twin = twin;
        device = twin.device();
        tracking = new TwinTracking(twin);
        pulses = new RandomPulses(device);
    }

    /** Its error is its distance from the twin, plus the twin's own. Reports the fraction done. */
    public ForwardModel model(DoubleConsumer progress) {
        List<ForwardModel> tried = new ArrayList<>();
        for (double memory : MEMORIES) {
            tried.add(validated(taught(LineReservoir.build(device, memory))));
            progress.accept((double) tried.size() / MEMORIES.length);
        }
        return Collections.min(tried, Comparator.comparingDouble(ForwardModel::heldOutInfidelity));
    }

    private ForwardModel taught(Reservoir reservoir) {
        Random random = new Random(1);
        Device chip = twin.plant().chip();
        QubitAxes axes = new QubitAxes(chip);
        Delivery delivery = twin.delivery();
        LineNetwork network = twin.structure().network();
        double[] memory = new double[network.size()];
        double[] nodes = new double[network.size()];
        double[] felt = new double[chip.channels()];
        ReservoirState student = new ReservoirState(reservoir);
        student.setNodes(reservoir.restState());
        Ridge ridge = new Ridge(reservoir.features(), 3);
        for (int rows = 0; rows < ROWS; ) {
            double[] pulse = pulses.next(random, 1.6 * random.nextDouble());
            int steps = Math.min(200, device.shape().steps());
            // Half the pulses are followed by a pause.
            double[] samples = Arrays.copyOf(
                    Arrays.copyOf(pulse, steps * device.channels()),
                    (steps + random.nextInt(2) * steps / 2) * device.channels());
            for (int at = 0; at < samples.length; at += device.channels(), rows++) {
                network.step(samples, at, memory, nodes);
                delivery.read(nodes, felt);
                student.step(samples, at);
                ridge.add(
                        student.features(),
                        new double[] {axes.turn(felt, 0, 0), axes.turn(felt, 0, 1), axes.turn(felt, 0, 2)});
            }
        }
        return ForwardModel.unvalidated(
                device, ForwardModel.Kind.TWIN, reservoir, ridge.solve(RIDGE), reservoir.restState());
    }

    private ForwardModel validated(ForwardModel model) {
        Random random = new Random(2);
        int pulseSteps = device.shape().steps();
        double[] means = new double[Math.max(pulseSteps, TEST_STEPS)];
        Trajectory row = Trajectory.of(2, 1);
        for (int stream = 0; stream < TEST_STREAMS; stream++) {
            Tracker student = new Tracker(model);
            Estimator teacher = tracking.startStepwise();
            double[] samples = {};
            for (int k = 0; k < means.length; k++) {
                int at = k % pulseSteps * device.channels();
                samples = at == 0 ? pulses.next(random, 1) : samples;
                student.step(samples, at);
                teacher.run(samples, at, 1, row);
                means[k] +=
                        (Fidelity.infidelity(teacher.unitary(), student.unitary()) + row.errors()[0]) / TEST_STREAMS;
            }
        }
        return model.withError(ErrorGrowth.above(means, pulseSteps, 0), means[pulseSteps - 1]);
    }
}
