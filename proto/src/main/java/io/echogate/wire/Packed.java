package io.echogate.wire;

/**
 * A message with its long runs of doubles held apart as arrays. Internal to Echogate.
 *
 * @param rest the message without them
 * @param arrays one for each field of its {@link PackedCodec}
 */
public record Packed<M>(M rest, double[]... arrays) {}
