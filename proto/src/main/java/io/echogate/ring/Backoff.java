package io.echogate.ring;

import java.util.concurrent.locks.LockSupport;

/**
 * How a thread waits on a ring. It spins briefly, then offers its core to any thread that wants it, and at last sleeps between
 * looks. How long an offer takes shows who else is on the core, and the waits adapt to that. It belongs to one thread.
 */
public final class Backoff {
    private static final long SPIN_NANOS = 50_000;

    /** Outlasts a nap, or two sides that have both dozed off would go on waking each other late. */
    private static final long CROWDED_SPIN_NANOS = 150_000;

    /** A rig that sends at least this often never finds the other side asleep. */
    private static final long AWAKE_NANOS = 50_000_000;

    private static final long SLEEP_NANOS = 1_000_000;

    /** An offer that takes longer was taken up, perhaps by the other side, which cannot answer while this one spins. */
    private static final long TAKEN_NANOS = 2_000;

    /** An offer that takes longer went to a thread that keeps the core for a whole time slice. A nap wins it back sooner. */
    private static final long KEPT_NANOS = 500_000;

    private static final long CROWDED_NANOS = 20_000_000;

    private boolean waiting;
    private long since;
    private long waited;
    private boolean sharesCore;
    private long lastKept = System.nanoTime() - 2 * CROWDED_NANOS;
    private long crowdedUntil = lastKept;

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
        boolean crowded = now - crowdedUntil < 0;
        if (waited < (crowded ? CROWDED_SPIN_NANOS : sharesCore ? 0 : SPIN_NANOS)) {
            Thread.onSpinWait();
        } else if (waited >= AWAKE_NANOS) {
            LockSupport.parkNanos(SLEEP_NANOS);
        } else if (crowded) {
            LockSupport.parkNanos(1);
        } else {
            offerCore(now);
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only the latency depends on it.
    private void offerCore(long now) {
        Thread.yield();
        long after = System.nanoTime();
        sharesCore = after - now > TAKEN_NANOS;
        if (after - now > KEPT_NANOS) {
            // Once may be a hiccup.
            crowdedUntil = after - lastKept < 2 * CROWDED_NANOS ? after + CROWDED_NANOS : crowdedUntil;
            lastKept = after;
        }
    }
}
