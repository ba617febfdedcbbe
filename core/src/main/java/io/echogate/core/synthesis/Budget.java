package io.echogate.core.synthesis;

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
        pause();
    }

    void pause() {
        listener.pause();
    }

    int iterations() {
        return iterations;
    }

    boolean spent() {
        return System.nanoTime() - start > Synthesizer.LONGEST_SEARCH.toNanos();
    }
}
