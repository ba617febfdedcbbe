package io.echogate.core.synthesis;

/** Gives pulses for gates without a search. */
public sealed interface LearnedPulses permits LearnedStart, LearnedEntangler {}
