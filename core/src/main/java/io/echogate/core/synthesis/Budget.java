package io.echogate.core.synthesis;

import java.util.concurrent.CancellationException;

/** The time and the iterations that one request has used. */
final class Budget {
    private final long start = System.nanoTime();
    private final Synthesizer.Listener listener;
    private int iterations;

    Budget(Synthesizer.Listener listener) {
        this.listener = listener;
    }

    void countIteration() {
        iterations++;
        checkCancelled();
    }

    void checkCancelled() {
        if (listener.cancelled()) {
            throw new CancellationException();
        }
    }

    int iterations() {
        return iterations;
    }

    boolean spent() {
        return System.nanoTime() - start > Synthesizer.LONGEST_SEARCH.toNanos();
    }
}
