package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.Plant;
import io.echogate.core.device.QubitPropagation;
import io.echogate.core.device.Scope;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.LearnedQubit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The infidelity of a waveform's propagator to a target gate. */
public interface GateObjective extends Objective {
    /** Sets the target, a unitary on the computational levels. */
    void aim(ComplexMatrix gate);

    /** From now on takes these virtual Z angles in place of the best ones, or the best again if given none. */
    default void hold(double @Nullable [] angles) {}

    /** Under exact propagation, with the exact GRAPE Jacobian. */
    static GateObjective exact(Device device) {
        return of(
                Plant.exact(device),
                Goal.of(ComplexMatrix.identity(device.levels()), Goal.Strategy.COLD),
                IntStream.range(0, device.channels()).toArray(),
                () -> {});
    }

    /** As a forward model of a qubit believes it, with the Jacobian by backpropagation. */
    static GateObjective through(ForwardModel model, int steps) {
        return new QubitObjective(new LearnedQubit(model, steps));
    }

    /** For a goal on any plant, and waveforms that use these channels. Whole gates on plain devices have faster residuals of their own. */
    static GateObjective of(Plant plant, Goal goal, int[] channels, Runnable checkpoint) {
        Device device = plant.device();
        GateObjective fast = null;
        if (goal.isPlainGate()
                && device.isSmall()
                && device.dimension() == 2
                && plant.propagation(new Scope(device.shape().steps(), channels, new int[] {0, 1}, 0), checkpoint)
                        instanceof QubitPropagation qubit) {
            fast = new QubitObjective(qubit);
        } else if (goal.isPlainGate() && !plant.isLearned() && device.isPlain()) {
            fast = new QuditObjective(device);
        }
        if (fast == null) {
            return new AimObjective(plant, Aim.of(device, goal), channels, 0, Scope.Detail.SMOOTH, checkpoint);
        }
        fast.aim(goal.gate());
        return fast;
    }
}
