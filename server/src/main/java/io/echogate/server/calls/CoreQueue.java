package io.echogate.server.calls;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/** Hands out cores in short turns, always to the job that has had the least time, so that a quick job overtakes slow ones. */
final class CoreQueue {
    private static final long TURN_NANOS = 3_000_000;

    /** A job that has run for less than this may take a spare core, when those before it are slow to give way. */
    private static final long YOUNG_NANOS = 100_000_000;

    private static final long PATIENCE_NANOS = 20_000_000;
    private static final int SPARE_CORES = 2;

    private final int cores;
    private final ReentrantLock lock = new ReentrantLock();
    private final PriorityQueue<Claim> waiting = new PriorityQueue<>(Comparator.comparingLong(claim -> claim.served));
    private volatile boolean contended;
    private final AtomicInteger running = new AtomicInteger();

    CoreQueue(int cores) {
        this.cores = cores;
    }

    /** One job's claim on a core. It belongs to that job's thread. */
    final class Claim {
        private final Condition called = lock.newCondition();
        private final BooleanSupplier lent;
        private long served;
        private long since;

        /** While {@code lent} holds, the job may have one core beyond the queue's own. */
        Claim(BooleanSupplier lent) {
            this.lent = lent;
        }

        private int allowed() {
            return lent.getAsBoolean() ? cores + 1 : cores;
        }

        /** The time that it has held a core. */
        long served() {
            return served + System.nanoTime() - since;
        }

        void acquire() {
            lock.lock();
            try {
                waiting.add(this);
                contended = true;
                long asked = System.nanoTime();
                while (!equals(waiting.peek())
                        || running.get()
                                >= allowed()
                                        + (served < YOUNG_NANOS && System.nanoTime() - asked >= PATIENCE_NANOS
                                                ? SPARE_CORES
                                                : 0)) {
                    try {
                        long unused = called.awaitNanos(PATIENCE_NANOS);
                    } catch (InterruptedException e) {
                        // Jobs are stopped by cancellation, which they see once they run.
                    }
                }
                waiting.remove();
                running.incrementAndGet();
                callNext();
            } finally {
                lock.unlock();
            }
            since = System.nanoTime();
        }

        void release() {
            long total = served();
            lock.lock();
            try {
                served = total;
                running.decrementAndGet();
                callNext();
            } finally {
                lock.unlock();
            }
        }

        /** Ends the turn if it is over and another job waits, or a lent core is wanted back. */
        void giveWay() {
            if ((contended || (running.get() > cores && running.get() > allowed()))
                    && System.nanoTime() - since > TURN_NANOS) {
                release();
                acquire();
            }
        }
    }

    private void callNext() {
        Claim next = waiting.peek();
        contended = next != null;
        if (next != null) {
            next.called.signal();
        }
    }
}
