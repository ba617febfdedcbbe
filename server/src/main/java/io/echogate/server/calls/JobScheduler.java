package io.echogate.server.calls;

import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** Runs long work on all cores but one, which stays free for streams unless it is lent. Jobs take short turns, so a quick one never waits for a slow one. */
public final class JobScheduler implements AutoCloseable {
    static final int QUEUED_SYNTHESES = 256;
    static final int QUEUED_TRAININGS = 32;
    /** Searches that have begun. Each holds its memory, so their number is bounded. */
    private static final int OPEN_SYNTHESES = 64;

    /** A search that has had a core for this long waits for a place among the long ones, so that those finish in time. */
    private static final long LONG_NANOS = 2_000_000_000L;

    private final int processors;
    private final int cores;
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
        cores = Math.max(1, processors - 1);
        queue = new CoreQueue(cores);
        longPlaces = new Semaphore(cores + 7, true);
    }

    /** No core is spare while one of these streams is busy. */
    public void deferTo(StreamActivity streams) {
        streamsBusy = streams::isBusy;
    }

    /** A job's hold on a core. */
    public final class Turn {
        private final CoreQueue.Claim claim;
        private final Team team;
        private final BooleanSupplier cancelled;
        private final boolean search;
        private boolean placed;
        private long queuedNanos;

        private Turn(BooleanSupplier cancelled, boolean search, Team team) {
            this.team = team;
            claim = queue.new Claim(team::hasEveryCore);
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

        /** Waits without a core for work that may need one, such as a training. */
        public <T> T await(Mono<T> work) {
            CompletableFuture<T> result = work.toFuture();
            if (!result.isDone()) {
                leave();
                try {
                    while (!isDoneSoon(result)) {
                        checkWanted();
                    }
                } finally {
                    result.cancel(false);
                    enter();
                }
            }
            return result.join();
        }

        private void enter() {
            busy.incrementAndGet();
            team.active.incrementAndGet();
            claim.acquire();
        }

        private void leave() {
            claim.release();
            lastBusy = System.nanoTime();
            team.active.decrementAndGet();
            busy.decrementAndGet();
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

    /** The searches of one call. While the server has nothing else to do, they also get the core that is kept for streams. */
    public final class Team {
        private final AtomicInteger active = new AtomicInteger();

        /** How many of its jobs could run side by side just now. At least one may always take turns. */
        public int room() {
            return hasEveryCore() ? processors : Math.max(1, cores - strangers());
        }

        /** Whether other jobs are running or waiting. */
        public boolean hasCompany() {
            return strangers() > 0;
        }

        public <T> Mono<T> synthesize(Function<Turn, T> job) {
            return run(syntheses, Limit.SYNTHESES, QUEUED_SYNTHESES, this, job);
        }

        private int strangers() {
            return Math.max(0, busy.get() - active.get());
        }

        private boolean hasEveryCore() {
            return processors > cores && !hasCompany() && !streamsBusy.getAsBoolean();
        }
    }

    private static boolean isDoneSoon(CompletableFuture<?> result) {
        try {
            result.get(100, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            throw new CancellationException();
        } catch (ExecutionException | TimeoutException e) {
            // A failure is thrown when the result is asked for.
        }
        return result.isDone();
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
        return new Team().synthesize(job);
    }

    public <T> Mono<T> train(Function<Turn, T> job) {
        return run(trainings, Limit.TRAININGS, QUEUED_TRAININGS, new Team(), job);
    }

    private <T> Mono<T> run(ThreadPoolExecutor pool, Limit limit, int most, Team team, Function<Turn, T> job) {
        return Mono.create(sink -> {
            AtomicBoolean cancelled = new AtomicBoolean();
            Runnable task = () -> {
                try {
                    sink.success(inTurns(job, new Turn(cancelled::get, limit == Limit.SYNTHESES, team)));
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
        turn.enter();
        try {
            return job.apply(turn);
        } finally {
            turn.leave();
            if (turn.placed) {
                longPlaces.release();
            }
        }
    }

    @Override
    public void close() {
        syntheses.shutdown();
        trainings.shutdown();
    }
}
