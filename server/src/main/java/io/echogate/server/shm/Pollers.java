package io.echogate.server.shm;

import io.echogate.ring.Backoff;
import io.echogate.ring.MappingFaults;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * The threads that watch the rings. Each gives its streams a short turn in rotation, so however many streams there are, few
 * threads spin. Streams that are starting or have a large device keep to threads of their own, where they delay no quick one.
 */
final class Pollers implements AutoCloseable {
    /** A busy stream's client needs a core too. */
    private static final int MOST_IN_A_LANE = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);

    private final List<Poller> quick = new ArrayList<>();
    private final List<Poller> slow = new ArrayList<>();
    private final Runnable onEnding;
    private volatile boolean closed;

    /** The callback runs once a stream has its ending, and no poller will touch it again. */
    Pollers(Runnable onEnding) {
        this.onEnding = onEnding;
    }

    synchronized void add(SharedStream stream) {
        if (closed) {
            return;
        }
        List<Poller> lane = stream.isQuick() ? quick : slow;
        if (lane.size() < MOST_IN_A_LANE && lane.stream().allMatch(poller -> poller.load.get() > 0)) {
            Poller started = new Poller(stream.isQuick(), lane.size());
            lane.add(started);
            started.thread.start();
        }
        Poller least = Collections.min(lane, Comparator.comparingInt(poller -> poller.load.get()));
        least.load.incrementAndGet();
        least.arrivals.add(stream);
        LockSupport.unpark(least.thread);
    }

    /** Returns once no stream is being touched. */
    @Override
    public void close() {
        List<Poller> all;
        synchronized (this) {
            closed = true;
            all = new ArrayList<>(quick);
            all.addAll(slow);
        }
        for (Poller poller : all) {
            LockSupport.unpark(poller.thread);
            join(poller.thread);
        }
    }

    /** Waits through an interrupt, since the files must not be left behind. */
    static void join(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private final class Poller {
        final Queue<SharedStream> arrivals = new ConcurrentLinkedQueue<>();
        final AtomicInteger load = new AtomicInteger();
        final Thread thread;

        private final boolean forQuick;
        private final List<SharedStream> streams = new ArrayList<>();
        private final Backoff backoff = new Backoff();

        Poller(boolean forQuick, int number) {
            this.forQuick = forQuick;
            thread = new Thread(this::run, "echogate-shm-" + (forQuick ? "quick-" : "slow-") + number);
            thread.setDaemon(true);
        }

        private void run() {
            while (!closed) {
                try {
                    poll();
                } catch (InternalError late) {
                    // A file was cut short just as its turn ended. Its stream finds that out in its next.
                }
            }
        }

        private void poll() {
            while (!closed) {
                lap();
            }
        }

        private void lap() {
            boolean busy = !arrivals.isEmpty();
            if (busy) {
                MappingFaults.clear();
                streams.add(arrivals.remove());
            }
            for (int i = streams.size() - 1; i >= 0; i--) {
                SharedStream stream = streams.get(i);
                busy |= stream.turn(streams.size() > 1);
                if (stream.ending() != null || stream.isQuick() != forQuick) {
                    MappingFaults.clear();
                    letGo(streams.remove(i));
                }
            }
            if (busy) {
                backoff.reset();
            } else if (streams.isEmpty()) {
                LockSupport.park();
            } else {
                backoff.pause();
            }
        }

        private void letGo(SharedStream stream) {
            load.decrementAndGet();
            if (stream.ending() != null) {
                onEnding.run();
            } else {
                add(stream);
            }
        }
    }
}
