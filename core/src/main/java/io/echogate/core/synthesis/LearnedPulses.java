package io.echogate.core.synthesis;

import io.echogate.core.math.ComplexMatrix;

/** Gives pulses for gates without a search. */
public sealed interface LearnedPulses permits LearnedStart, LearnedEntangler {
    /** Whether its pulse for a gate is already the one that is wanted, so that no search for a lighter one is needed. */
    boolean isGentle(ComplexMatrix gate);
}
