package io.echogate.sim;

import java.util.DoubleSummaryStatistics;
import org.HdrHistogram.Histogram;

/** The latencies and tracking errors of a run. */
public final class Tally {
    private final Histogram latencies = new Histogram(3);
    private final DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
    private long missed;
    private long steps;
    private long playingNanos;

    /** A latency runs from when the message was due, so a stall counts against every message that it held up. */
    void answered(long latencyNanos, Pace pace) {
        latencies.recordValue(Math.max(0, latencyNanos));
        missed += pace.deadline() > 0 && latencyNanos > pace.deadline() * 1e9 ? 1 : 0;
    }

    void gateEnded(double trackingInfidelity) {
        errors.accept(trackingInfidelity);
    }

    void played(long moreSteps, long nanos) {
        steps += moreSteps;
        playingNanos += nanos;
    }

    /** In seconds. */
    public double latency(double percentile) {
        return latencies.getValueAtPercentile(percentile) * 1e-9;
    }

    public long messages() {
        return latencies.getTotalCount();
    }

    public long missedDeadlines() {
        return missed;
    }

    public long steps() {
        return steps;
    }

    /** Samples a second while playing. */
    public double rate() {
        return steps * 1e9 / playingNanos;
    }

    /** The infidelities of the estimate to the true propagator, at the end of each gate. */
    public DoubleSummaryStatistics trackingErrors() {
        return errors;
    }
}
