package io.echogate.core.synthesis;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Work that a search may need soon, begun on a second core while one is spare. It is dropped when that core is wanted elsewhere,
 * and the search then does the work itself, so no result depends on the number of cores.
 */
final class SideJob<T> implements AutoCloseable {
    private static final long POLL_NANOS = 1_000_000;

    private final Budget budget;
    private final Budget own;
    private final AtomicBoolean claimed = new AtomicBoolean();
    private final CompletableFuture<@Nullable T> result = new CompletableFuture<>();
    private volatile boolean closed;

    /** The work must share nothing that changes with the search, and pause by the budget that it is given. */
    SideJob(Budget budget, Function<Budget, T> work) {
        this.budget = budget;
        own = budget.aside(() -> {
            if (closed || !budget.coreIsSpare()) {
                throw new CancellationException();
            }
        });
        if (budget.coreIsSpare()) {
            ForkJoinPool.commonPool().execute(() -> {
                try {
                    if (claimed.compareAndSet(false, true)) {
                        result.complete(work.apply(own));
                    }
                } catch (RuntimeException | OutOfMemoryError e) {
                    // The search repeats the work, and meets any real fault there.
                } finally {
                    result.complete(null);
                }
            });
        }
    }

    /** Waits for the work if it has begun, and counts its iterations as the search's. Null if it was not finished. */
    @Nullable
    T join() {
        if (claimed.compareAndSet(false, true)) {
            return null;
        }
        Thread waiting = Thread.currentThread();
        CompletableFuture<?> done = result.thenRun(() -> LockSupport.unpark(waiting));
        while (!result.isDone() && !done.isDone()) {
            budget.pause();
            LockSupport.parkNanos(POLL_NANOS);
        }
        T found = result.join();
        if (found != null) {
            budget.count(own);
        }
        return found;
    }

    @Override
    public void close() {
        closed = true;
        claimed.set(true);
    }
}
