package io.echogate.cli;

import io.echogate.core.synthesis.Synthesizer;
import io.echogate.v1.SynthesizeResponse;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;

/** The bar of a search that takes long enough to be waited for. */
final class SearchProgress implements AutoCloseable {
    private static final Duration QUIET = Duration.ofMillis(500);
    static final Duration TICK = Duration.ofMillis(100);

    private final Terminal terminal;
    private final String task;
    private final double threshold;
    private final Disposable ticks;
    private @Nullable Progress bar;
    private double gained;
    private boolean closed;

    /** The threshold is the infidelity at which the search ends, or zero if none ends it. */
    SearchProgress(Terminal terminal, String target, double threshold) {
        this.terminal = terminal;
        this.threshold = threshold;
        task = "Searching for " + target;
        ticks = Flux.interval(QUIET, TICK).subscribe(this::show);
    }

    /** Waits for the last response. */
    static SynthesizeResponse follow(
            Flux<SynthesizeResponse> search, double threshold, String target, Terminal terminal) {
        try (SearchProgress progress = new SearchProgress(terminal, target, threshold)) {
            SynthesizeResponse last =
                    Objects.requireNonNull(search.doOnNext(response -> progress.note(response.getInfidelity()))
                            .blockLast());
            progress.finish();
            return last;
        }
    }

    synchronized void note(double infidelity) {
        double digits = Math.log(Math.max(infidelity, Double.MIN_NORMAL)) / Math.log(threshold);
        gained = Math.max(gained, 0.8 * Math.min(1, digits));
    }

    synchronized void finish() {
        gained = 1;
        if (bar != null) {
            bar.accept(1);
        }
    }

    /** The digits gained fill most of the bar, and the time towards the search's limit fills what they leave. */
    private synchronized void show(long tick) {
        if (closed || gained == 1) {
            return;
        }
        if (bar == null) {
            bar = new Progress(terminal, task);
        }
        double time = (double) QUIET.plus(TICK.multipliedBy(tick)).toMillis() / Synthesizer.LONGEST_SEARCH.toMillis();
        bar.accept(Math.min(0.99, gained + (1 - gained) * Math.sqrt(time)));
    }

    @Override
    public synchronized void close() {
        closed = true;
        ticks.dispose();
        if (bar != null) {
            bar.close();
        }
    }
}
