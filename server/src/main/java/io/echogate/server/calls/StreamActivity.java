package io.echogate.server.calls;

import java.util.concurrent.atomic.AtomicInteger;

/** Passes every count on, and learns from them whether a Track stream is at work. */
public final class StreamActivity implements Meters {
    /** A stream counts as busy for this long after it was last seen to step. */
    private static final long QUIET_NANOS = 100_000_000;

    private final Meters meters;
    private final AtomicInteger open = new AtomicInteger();

    /** Whoever asks reads the clock, so that a stream's step need not. */
    private volatile boolean stepped;

    private volatile long seen = System.nanoTime() - QUIET_NANOS;

    StreamActivity(Meters meters) {
        this.meters = meters;
    }

    boolean isBusy() {
        if (open.get() == 0) {
            return false;
        }
        long now = System.nanoTime();
        if (stepped) {
            seen = now;
            stepped = false;
        }
        return now - seen < QUIET_NANOS;
    }

    @Override
    public void streamsChanged(int change) {
        open.addAndGet(change);
        meters.streamsChanged(change);
    }

    @Override
    public void tracked(int steps, int outOfRange, long nanos) {
        if (!stepped) {
            stepped = true;
        }
        meters.tracked(steps, outOfRange, nanos);
    }

    @Override
    public void synthesized(String outcome, int iterations, long nanos) {
        meters.synthesized(outcome, iterations, nanos);
    }

    @Override
    public void refused(String reason) {
        meters.refused(reason);
    }
}
