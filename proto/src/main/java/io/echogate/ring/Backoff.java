package io.echogate.ring;

import java.util.concurrent.locks.LockSupport;

/**
 * How a thread waits on a ring. It spins briefly, then offers its core to any thread that wants it, and at last sleeps between
 * looks. It belongs to one thread.
 */
public final class Backoff {
    private static final long SPIN_NANOS = Runtime.getRuntime().availableProcessors() > 1 ? 5_000 : 0;

    /** A rig that sends at least this often never finds the other side asleep. */
    private static final long AWAKE_NANOS = 50_000_000;

    private static final long SLEEP_NANOS = 1_000_000;

    private boolean waiting;
    private long since;
    private long waited;

    /** Something has happened, so the next wait starts afresh. */
    public void reset() {
        waiting = false;
        waited = 0;
    }

    /** How long this wait had lasted when its latest pause began. */
    public long waitedNanos() {
        return waited;
    }

    public void pause() {
        long now = System.nanoTime();
        if (!waiting) {
            waiting = true;
            since = now;
        }
        waited = now - since;
        if (waited < SPIN_NANOS) {
            Thread.onSpinWait();
        } else if (waited < AWAKE_NANOS) {
            offerCore();
        } else {
            LockSupport.parkNanos(SLEEP_NANOS);
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // Nothing depends on it for correctness.
    private static void offerCore() {
        Thread.yield();
    }
}
