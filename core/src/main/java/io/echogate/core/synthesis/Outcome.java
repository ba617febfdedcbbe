package io.echogate.core.synthesis;

/** The best pulse found. Where the goal was not reached, {@code cause} gives the likely reason; otherwise it is empty. */
public record Outcome(Iterate best, boolean reached, String cause) {}
