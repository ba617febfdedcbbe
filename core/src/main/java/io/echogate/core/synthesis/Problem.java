package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.Plant;
import org.jspecify.annotations.Nullable;

/**
 * A goal on a plant, and the time that its request has.
 *
 * @param plant what judges the pulses: the nominal device or a twin
 */
record Problem(Plant plant, Goal goal, Synthesizer.Models models, Budget budget) {
    Device device() {
        return plant.device();
    }

    /** On a device of another shape or other limits, for which no atlas holds. */
    Problem on(Device changed) {
        return new Problem(plant.reshaped(changed), goal, models.withoutAtlas(), budget);
    }

    Problem with(Goal other) {
        return new Problem(plant, other, models.withoutAtlas(), budget);
    }

    Problem within(Budget other) {
        return new Problem(plant, goal, models, other);
    }

    /** Textbook devices without units keep small starts and short steps, which are faster and nearly as gentle. */
    boolean wantsLeastEnergy() {
        boolean refines = goal.strategy() == Goal.Strategy.HYBRID || goal.strategy() == Goal.Strategy.COLD;
        return refines
                && (plant instanceof FittedPlant || device().physical() || !goal.isPlainGate() || !device().isPlain());
    }

    /** Searches from a series, if one is given, and then from at most this many cold starts. */
    Iterate search(double @Nullable [][] warmStart, int coldStarts, Synthesizer.Listener listener) {
        if (wantsLeastEnergy() || device().circuit() != null) {
            return new GentleSearch(this, listener).run(warmStart, coldStarts);
        }
        PulseSpace space = new PulseSpace(device());
        return new Search(this, space, new LimitGuard(space), listener).run(warmStart, coldStarts);
    }
}
