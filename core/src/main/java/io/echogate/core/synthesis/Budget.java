package io.echogate.core.synthesis;

import java.time.Duration;
import java.util.function.Supplier;

/** The time and the iterations that one request has used. */
final class Budget {
    private final Synthesizer.Listener listener;
    private final long start;
    private long limit;
    private long reserved;
    private int iterations;
    private boolean interruptible;

    /** Stops the work in the middle of an iteration, which on a large device takes many seconds. */
    static final class Spent extends RuntimeException {
        Spent() {
            super(null, null, false, false);
        }
    }

    Budget(Synthesizer.Listener listener, Duration limit) {
        this.listener = listener;
        this.limit = limit.toNanos();
        start = listener.nanoTime();
    }

    /** For work on another thread, with a checkpoint of its own and the time that is left. */
    Budget aside(Runnable checkpoint) {
        return new Budget(Synthesizer.Listener.pausing(checkpoint), Duration.ofNanos(limit - reserved - elapsed()));
    }

    boolean coreIsSpare() {
        return listener.coreIsSpare();
    }

    void count(Budget other) {
        iterations += other.iterations;
    }

    void countIteration() {
        iterations++;
        pause();
    }

    /** Lets other work run. Inside {@link #untilSpent}, it also ends work that is out of time. */
    void pause() {
        listener.pause();
        if (interruptible && spent()) {
            throw new Spent();
        }
    }

    /** Does the work, or as much of it as there is time for. */
    void untilSpent(Runnable work) {
        boolean outer = interruptible;
        interruptible = true;
        try {
            work.run();
        } catch (Spent e) {
            // What the work had found so far stands.
        } finally {
            interruptible = outer;
        }
    }

    /** Does work that must be done once more at the end, and keeps the time for that. */
    <T> T reserving(Supplier<T> work) {
        long before = elapsed();
        T result = work.get();
        reserved = Math.max(reserved, 3 * (elapsed() - before) / 2);
        return result;
    }

    /** Leaves a multiple of the time used so far, or the least time if that is more, within the first limit. */
    void leave(int multiple, Duration least) {
        limit = Math.min(limit, elapsed() + Math.max(least.toNanos(), multiple * elapsed()));
    }

    int iterations() {
        return iterations;
    }

    boolean spent() {
        return elapsed() + reserved > limit;
    }

    /** Whether about half the time is left, which a failed search should leave for testing its cause. */
    boolean hasTimeToSpare() {
        return 9 * elapsed() < 4 * limit;
    }

    private long elapsed() {
        return listener.nanoTime() - start;
    }
}
