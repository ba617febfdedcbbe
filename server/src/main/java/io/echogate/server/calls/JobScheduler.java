package io.echogate.server.calls;

import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** Runs long work on all cores but one, which stays free for streams. Jobs take short turns, so a quick one never waits for a slow one. */
public final class JobScheduler implements AutoCloseable {
    static final int QUEUED_SYNTHESES = 256;
    static final int QUEUED_TRAININGS = 32;
    /** Searches that have begun. Each holds its memory, so their number is bounded. */
    private static final int OPEN_SYNTHESES = 64;

    /** A search that has had a core for this long waits for a place among the long ones, so that those finish in time. */
    private static final long LONG_NANOS = 2_000_000_000L;

    private final int processors;
    private final CoreQueue queue;
    private final Semaphore longPlaces;
    private final ThreadPoolExecutor syntheses = pool("synthesis", OPEN_SYNTHESES, QUEUED_SYNTHESES);
    private final ThreadPoolExecutor trainings = pool("training", 3, QUEUED_TRAININGS);
    private final AtomicInteger busy = new AtomicInteger();
    private final Meters meters;
    private volatile long lastBusy = System.nanoTime();
    private volatile BooleanSupplier streamsBusy = () -> false;

    public JobScheduler(Meters meters) {
        this(meters, Runtime.getRuntime().availableProcessors());
    }

    JobScheduler(Meters meters, int processors) {
        this.meters = meters;
        this.processors = processors;
        int cores = Math.max(1, processors - 1);
        queue = new CoreQueue(cores);
        longPlaces = new Semaphore(cores + 7, true);
    }

    /** No core is spare while one of these streams is busy. */
    public void deferTo(StreamActivity streams) {
        streamsBusy = streams::isBusy;
    }

    /** A job's hold on a core. */
    public final class Turn {
        private final CoreQueue.Claim claim = queue.new Claim();
        private final BooleanSupplier cancelled;
        private final boolean search;
        private boolean placed;
        private long queuedNanos;

        private Turn(BooleanSupplier cancelled, boolean search) {
            this.cancelled = cancelled;
            this.search = search;
        }

        /** To be called often. Lets a waiting job run, and throws {@link CancellationException} if this one is no longer wanted. */
        public void pause() {
            claim.giveWay();
            if (search && !placed && claim.served() > LONG_NANOS) {
                takePlace();
            }
            checkWanted();
        }

        /**
         * Whether this job may use a second core just now: there is no other job, and no busy Track stream. It takes no lock, and any
         * thread may ask. Nothing is reserved, so ask again every few milliseconds.
         */
        public boolean coreIsSpare() {
            return processors > 1 && busy.get() == 1 && !streamsBusy.getAsBoolean();
        }

        /** A clock that stands still while the job waits for a place. */
        public long nanoTime() {
            return System.nanoTime() - queuedNanos;
        }

        private void takePlace() {
            long start = System.nanoTime();
            claim.release();
            try {
                while (!placed) {
                    checkWanted();
                    placed = longPlaces.tryAcquire(100, TimeUnit.MILLISECONDS);
                }
            } catch (InterruptedException e) {
                throw new CancellationException();
            } finally {
                claim.acquire();
                queuedNanos += System.nanoTime() - start;
            }
        }

        private void checkWanted() {
            if (cancelled.getAsBoolean() || syntheses.isShutdown()) {
                throw new CancellationException();
            }
        }
    }

    /** Whether no job has run for this long. */
    public boolean idleFor(Duration time) {
        return busy.get() == 0 && System.nanoTime() - lastBusy >= time.toNanos();
    }

    public boolean isClosed() {
        return syntheses.isShutdown();
    }

    private static ThreadPoolExecutor pool(String name, int threads, int queue) {
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(threads, threads, 1, TimeUnit.MINUTES, new ArrayBlockingQueue<>(queue), work -> {
                    Thread thread = new Thread(work, "echogate-" + name);
                    thread.setDaemon(true);
                    return thread;
                });
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    public <T> Mono<T> synthesize(Function<Turn, T> job) {
        return run(syntheses, Limit.SYNTHESES, QUEUED_SYNTHESES, job);
    }

    public <T> Mono<T> train(Function<Turn, T> job) {
        return run(trainings, Limit.TRAININGS, QUEUED_TRAININGS, job);
    }

    private <T> Mono<T> run(ThreadPoolExecutor pool, Limit limit, int most, Function<Turn, T> job) {
        return Mono.create(sink -> {
            AtomicBoolean cancelled = new AtomicBoolean();
            Runnable task = () -> {
                try {
                    sink.success(inTurns(job, new Turn(cancelled::get, limit == Limit.SYNTHESES)));
                } catch (RuntimeException | VirtualMachineError | LinkageError e) {
                    if (!cancelled.get()) {
                        sink.error(e);
                    }
                }
            };
            sink.onCancel(() -> {
                cancelled.set(true);
                pool.remove(task);
            });
            try {
                pool.execute(task);
            } catch (RejectedExecutionException e) {
                sink.error(pool.isShutdown() ? Failures.stopping() : limit.refuse(most, meters));
            }
        });
    }

    private <T> T inTurns(Function<Turn, T> job, Turn turn) {
        busy.incrementAndGet();
        turn.claim.acquire();
        try {
            return job.apply(turn);
        } finally {
            turn.claim.release();
            if (turn.placed) {
                longPlaces.release();
            }
            lastBusy = System.nanoTime();
            busy.decrementAndGet();
        }
    }

    @Override
    public void close() {
        syntheses.shutdown();
        trainings.shutdown();
    }
}
