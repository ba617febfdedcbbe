package io.echogate.core.atlas;

import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.synthesis.LearnedPulses;

/** An inverse network, of either kind. */
public sealed interface TrainedAtlas permits Atlas, CircuitAtlas {
    Family family();

    Reservoir reservoir();

    /** The median infidelity of the single pass on gates not used in training. */
    double heldOutInfidelity();

    /** Itself, as synthesis uses it. */
    default LearnedPulses pulses() {
        return (LearnedPulses) this;
    }
}
