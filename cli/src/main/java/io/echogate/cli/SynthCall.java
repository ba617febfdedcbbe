package io.echogate.cli;

import io.echogate.formats.targets.TargetsReader.Entry;
import io.echogate.v1.SynthesizeManyResponse;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.grpc.Status;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.Exceptions;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Signal;

/** Gets the result of each target, in order, and shows a bar for whatever is slow. Results are handled on the caller's thread. */
final class SynthCall {
    private static final int MESSAGES_AHEAD = 8;

    private final Session session;
    private final TargetFeed feed;
    private final SynthesizeRequest setup;
    private final double threshold;
    private final Results results;
    private boolean heard;
    private @Nullable SearchProgress search;
    private @Nullable Progress training;
    private String task = "";

    /** Takes the results. */
    interface Results {
        /** All that are at hand, so none may be held back. */
        void add(List<Answer> answers);
    }

    record Answer(Entry entry, SynthesizeResponse result) {}

    /** The threshold is the infidelity at which a search ends, or zero if none ends it. */
    SynthCall(Session session, TargetFeed feed, SynthesizeRequest setup, double threshold, Results results) {
        this.session = session;
        this.feed = feed;
        this.setup = setup;
        this.threshold = threshold;
        this.results = results;
    }

    void run() throws IOException {
        try {
            if (!together()) {
                oneByOne();
            } else if (feed.take() != null) {
                throw new IOException("the server ended the call before it had answered every target");
            }
        } catch (InterruptedException e) {
            throw Exceptions.propagate(e);
        }
    }

    /** False if the server is too old for that. */
    private boolean together() throws InterruptedException {
        Inbox inbox = session.client().synthesizeMany(setup, feed.messages()).subscribeWith(new Inbox());
        try {
            while (true) {
                Signal<SynthesizeManyResponse> signal = inbox.signals.poll();
                while (signal == null) {
                    signal = inbox.signals.poll(SearchProgress.TICK.toMillis(), TimeUnit.MILLISECONDS);
                    if (signal == null) {
                        searching();
                    }
                }
                Throwable error = signal.getThrowable();
                if (error != null && !heard && Status.fromThrowable(error).getCode() == Status.Code.UNIMPLEMENTED) {
                    return false;
                }
                if (error != null) {
                    throw Exceptions.propagate(error);
                }
                if (signal.isOnComplete()) {
                    return true;
                }
                heard = true;
                SynthesizeManyResponse response = Objects.requireNonNull(signal.get());
                if (response.hasProgress()) {
                    inbox.request(1);
                    show(response.getProgress());
                } else {
                    closeBars(true);
                    results.add(answers(inbox.resultsFrom(response)));
                }
            }
        } finally {
            inbox.dispose();
            closeBars(false);
        }
    }

    private List<Answer> answers(List<SynthesizeResponse> found) throws InterruptedException {
        List<Answer> answers = new ArrayList<>(found.size());
        for (SynthesizeResponse result : found) {
            answers.add(new Answer(Objects.requireNonNull(feed.take()), result));
        }
        return answers;
    }

    private void show(SynthesizeManyResponse.Progress news) {
        if (!news.getTraining().isEmpty()) {
            if (training == null || !task.equals(news.getTraining())) {
                closeBars(training != null);
                task = news.getTraining();
                training = new Progress(session.terminal(), "Training the " + task);
            }
            training.accept(news.getFraction());
        } else {
            closeTraining(true);
            searching();
            if (search != null) {
                search.note(news.getInfidelity());
            }
        }
    }

    private void searching() {
        Entry entry = feed.awaited();
        if (search == null && training == null && entry != null) {
            search = new SearchProgress(session.terminal(), entry.label(), threshold);
        }
    }

    /** A bar that is cut short stays where it was. */
    private void closeBars(boolean done) {
        closeTraining(done);
        if (search != null) {
            if (done) {
                search.finish();
            }
            search.close();
            search = null;
        }
    }

    private void closeTraining(boolean done) {
        if (training != null) {
            if (done) {
                training.accept(1);
            }
            training.close();
            training = null;
        }
    }

    private void oneByOne() throws InterruptedException {
        for (Entry entry = feed.take(); entry != null; entry = feed.take()) {
            SynthesizeRequest request =
                    setup.toBuilder().setTarget(entry.target()).build();
            session.prepare(request);
            SynthesizeResponse result = SearchProgress.follow(
                    session.client().synthesize(request), threshold, entry.label(), session.terminal());
            results.add(List.of(new Answer(entry, result)));
        }
    }

    /** Carries the call's signals over from its thread. It asks only for what is then taken, which is the back-pressure. */
    private static final class Inbox extends BaseSubscriber<SynthesizeManyResponse> {
        final BlockingQueue<Signal<SynthesizeManyResponse>> signals = new LinkedBlockingQueue<>();

        /** The results of a message that has been taken, and of those that wait right behind it. */
        List<SynthesizeResponse> resultsFrom(SynthesizeManyResponse first) {
            List<SynthesizeResponse> found = new ArrayList<>(first.getResultsList());
            int messages = 1;
            for (Signal<SynthesizeManyResponse> signal; (signal = signals.peek()) != null; messages++) {
                SynthesizeManyResponse next = signal.get();
                if (next == null || next.hasProgress()) {
                    break;
                }
                found.addAll(next.getResultsList());
                signals.remove();
            }
            request(messages);
            return found;
        }

        @Override
        protected void hookOnSubscribe(Subscription subscription) {
            request(MESSAGES_AHEAD);
        }

        @Override
        protected void hookOnNext(SynthesizeManyResponse response) {
            signals.add(Signal.next(response));
        }

        @Override
        protected void hookOnError(Throwable error) {
            signals.add(Signal.error(error));
        }

        @Override
        protected void hookOnComplete() {
            signals.add(Signal.complete());
        }
    }
}
