package io.echogate.sim;

/**
 * How samples are sent.
 *
 * @param rate samples a second of wall time; at 0, each message leaves as soon as the last is answered
 * @param batch samples in a message
 * @param deadline seconds after its due time by which a message must be answered; 0 for none
 */
public record Pace(double rate, int batch, double deadline) {
    public static final Pace LOCKSTEP = new Pace(0, 1, 0);

    /** With the time between messages as the deadline. */
    public static Pace at(double rate, int batch) {
        return new Pace(rate, batch, rate == 0 ? 0 : batch / rate);
    }
}
