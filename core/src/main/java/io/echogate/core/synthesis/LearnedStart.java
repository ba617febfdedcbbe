package io.echogate.core.synthesis;

import io.echogate.core.math.ComplexMatrix;
import org.jspecify.annotations.Nullable;

/** Gives the pulses of a plain device. */
public non-sealed interface LearnedStart extends LearnedPulses {
    /** The best of its pulses for a gate, each verified by the refiner's objective; null if it has none near. */
    Refiner.@Nullable Candidate singlePass(ComplexMatrix gate, Refiner refiner);

    @Override
    default boolean isGentle(ComplexMatrix gate) {
        return false;
    }
}
