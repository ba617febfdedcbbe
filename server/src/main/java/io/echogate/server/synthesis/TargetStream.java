package io.echogate.server.synthesis;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.synthesis.Iterate;
import io.echogate.server.calls.JobScheduler;
import io.echogate.server.models.ModelResolver;
import io.echogate.v1.SynthesizeManyRequest;
import io.echogate.v1.SynthesizeManyResponse;
import io.echogate.v1.SynthesizeManyResponse.Progress;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;

/** One SynthesizeMany call. Workers, each a job of the scheduler, take the targets of a {@link Backlog} in turn. */
final class TargetStream extends BaseSubscriber<SynthesizeManyRequest> {
    /** While more are coming, results gather for this long, so that they share a message. */
    private static final long GATHER_NANOS = 2_000_000;

    /** A worker makes way for a new one after this long, so that the scheduler never takes quick searches for one long one. */
    private static final long SHIFT_NANOS = 200_000_000;

    /** The same, while other jobs want a core. */
    private static final long CROWDED_SHIFT_NANOS = 3_000_000;

    /** A search tells of its progress once it has run for this long. */
    private static final long SLOW_NANOS = 100_000_000;

    private final ModelResolver resolver;
    private final Searches searches;
    private final JobScheduler.Team team;
    private final FluxSink<SynthesizeManyResponse> sink;
    private final Backlog backlog = new Backlog();
    private final Disposable.Composite jobs = Disposables.composite();
    private final AtomicInteger workers = new AtomicInteger();

    /** The calls of {@link #advance} that are still to be honoured. Whoever raises it from zero does so. */
    private final AtomicInteger advances = new AtomicInteger();

    private volatile @Nullable SharedPlans plans;
    private volatile boolean reading = true;
    private volatile long advanced = System.nanoTime();

    TargetStream(
            ModelResolver resolver, Searches searches, JobScheduler.Team team, FluxSink<SynthesizeManyResponse> sink) {
        this.resolver = resolver;
        this.searches = searches;
        this.team = team;
        this.sink = sink;
    }

    void read(Flux<SynthesizeManyRequest> requests) {
        sink.onDispose(() -> {
            jobs.dispose();
            dispose();
        });
        requests.subscribe(this);
        sink.onRequest(count -> advance());
    }

    @Override
    protected void hookOnSubscribe(Subscription subscription) {
        request(1);
    }

    @Override
    protected void hookOnNext(SynthesizeManyRequest request) {
        if (plans == null) {
            if (request.getSetup().hasTarget()) {
                throw new InvalidInputException("setup: it has a target; put every target in 'targets'");
            }
            plans = new SharedPlans(request.getSetup(), resolver, searches, this::trained);
        } else if (request.hasSetup()) {
            throw new InvalidInputException("a setup is allowed only in the first message");
        }
        backlog.add(request.getTargetsList());
        reading = false;
        advance();
    }

    @Override
    protected void hookOnComplete() {
        backlog.end(null);
        advance();
    }

    @Override
    protected void hookOnError(Throwable error) {
        backlog.end(error);
        advance();
    }

    private void trained(String task, double fraction) {
        backlog.tell(
                Progress.newBuilder().setTraining(task).setFraction(fraction).build());
        advance();
    }

    /** Sends, reads and starts whatever can be. Any thread may call it, and one at a time does the work. */
    private void advance() {
        advanced = System.nanoTime();
        if (advances.getAndIncrement() > 0) {
            return;
        }
        for (int missed = 1; missed > 0; missed = advances.addAndGet(-missed)) {
            if (jobs.isDisposed()) {
                continue;
            }
            send();
            if (!reading && backlog.wantsTargets()) {
                reading = true;
                request(1);
            }
            for (int more = Math.min(team.room(), backlog.demandForWorkers()) - workers.get(); more > 0; more--) {
                hire();
            }
        }
    }

    private void send() {
        SynthesizeManyResponse response;
        while (sink.requestedFromDownstream() > 0 && (response = backlog.nextResponse()) != null) {
            sink.next(response);
        }
        Throwable failure = backlog.dueFailure();
        if (failure != null) {
            sink.error(failure);
        } else if (backlog.isFinished()) {
            sink.complete();
        }
    }

    private void hire() {
        workers.incrementAndGet();
        Disposable.Swap job = Disposables.swap();
        jobs.add(job);
        job.update(team.synthesize(turn -> new Worker(turn).work()).subscribe(done -> retire(job), error -> {
            // A refusal matters only if it leaves the call with no worker.
            jobs.remove(job);
            if (workers.decrementAndGet() == 0 || error instanceof CancellationException) {
                backlog.failNext(error);
                advance();
            }
        }));
    }

    private void retire(Disposable job) {
        jobs.remove(job);
        workers.decrementAndGet();
        advance();
    }

    private final class Worker implements Consumer<Iterate>, Runnable {
        private final JobScheduler.Turn turn;
        private Backlog.@Nullable Task task;
        private long began;

        Worker(JobScheduler.Turn turn) {
            this.turn = turn;
        }

        boolean work() {
            long start = System.nanoTime();
            do {
                turn.pause();
                began = System.nanoTime();
            } while (answerNext()
                    && began - start < (team.hasCompany() ? CROWDED_SHIFT_NANOS : SHIFT_NANOS)
                    && workers.get() <= team.room());
            return true;
        }

        private boolean answerNext() {
            Backlog.Task next = backlog.take();
            if (next == null) {
                return false;
            }
            task = next;
            try {
                SynthesisPlan plan = Objects.requireNonNull(plans).of(next, turn);
                backlog.answer(next, searches.run(plan, turn, this, this));
            } catch (RuntimeException | VirtualMachineError | LinkageError e) {
                backlog.fail(next, e);
                return false;
            }
            run();
            return true;
        }

        /** Keeps finished results from waiting for a slow search. */
        @Override
        public void run() {
            if (System.nanoTime() - advanced > GATHER_NANOS) {
                advance();
            }
        }

        @Override
        public void accept(Iterate iterate) {
            if (System.nanoTime() - began > SLOW_NANOS && backlog.isFirst(Objects.requireNonNull(task))) {
                backlog.tell(Progress.newBuilder()
                        .setInfidelity(iterate.infidelity())
                        .build());
            }
        }
    }
}
