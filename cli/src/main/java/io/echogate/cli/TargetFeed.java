package io.echogate.cli;

import io.echogate.core.device.Device;
import io.echogate.formats.targets.TargetsReader;
import io.echogate.formats.targets.TargetsReader.Entry;
import io.echogate.formats.text.Lines;
import io.echogate.v1.Target;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** The targets of one synth command, from when they are read until they are answered. Safe for any thread. */
final class TargetFeed implements AutoCloseable {
    /** A pipe that ends without a pause this long holds a list, which is checked whole like a file. */
    private static final long PAUSE_NANOS = 100_000_000;

    /** A pipe that never pauses is answered after this long. */
    private static final long LONGEST_LIST_NANOS = 2_000_000_000L;

    /** The reader of a pipe waits while this many targets are unsent: as a list, and once it is being answered. */
    private static final int LONGEST_LIST = 1 << 18;

    private static final int READ_AHEAD = 1024;

    /** A message is closed once it has this many targets, or entries of matrices. */
    private static final int MESSAGE_TARGETS = 256;

    private static final int MESSAGE_ENTRIES = 16 << 10;

    private final ArrayDeque<Entry> unsent = new ArrayDeque<>();
    private final ArrayDeque<Entry> sent = new ArrayDeque<>();
    private int room = LONGEST_LIST;
    private long lastRead;
    private boolean ended;
    private boolean closed;
    private @Nullable Throwable failure;

    static TargetFeed of(List<Entry> entries) {
        TargetFeed feed = new TargetFeed();
        feed.unsent.addAll(entries);
        feed.ended = true;
        return feed;
    }

    /** Returns when the pipe has ended, or has given a target and paused. The rest is read in the background. */
    static TargetFeed piped(Supplier<Lines> pipe, Device device) {
        TargetFeed feed = new TargetFeed();
        Thread reader = new Thread(() -> feed.read(pipe, device), "echogate-targets");
        reader.setDaemon(true);
        reader.start();
        try {
            feed.awaitPause();
        } catch (InterruptedException e) {
            feed.close();
            throw Exceptions.propagate(e);
        }
        return feed;
    }

    private void read(Supplier<Lines> pipe, Device device) {
        try (Lines lines = pipe.get()) {
            TargetsReader.read(lines, device, this::add);
            end(null);
        } catch (RuntimeException | VirtualMachineError e) {
            end(e);
        }
    }

    private synchronized void add(Entry entry) {
        try {
            while (unsent.size() >= room && !closed) {
                wait();
            }
        } catch (InterruptedException e) {
            throw Exceptions.propagate(e);
        }
        if (closed) {
            throw new CancellationException();
        }
        unsent.add(entry);
        lastRead = System.nanoTime();
        if (unsent.size() == 1) {
            notifyAll();
        }
    }

    private synchronized void end(@Nullable Throwable cause) {
        ended = true;
        failure = cause;
        notifyAll();
    }

    private synchronized void awaitPause() throws InterruptedException {
        while (!ended && unsent.isEmpty()) {
            wait();
        }
        long latest = System.nanoTime() + LONGEST_LIST_NANOS;
        for (long left; !ended && (left = Math.min(latest, lastRead + PAUSE_NANOS) - System.nanoTime()) > 0; ) {
            TimeUnit.NANOSECONDS.timedWait(this, left);
        }
        room = READ_AHEAD;
        throwFailure();
    }

    private void throwFailure() {
        if (failure != null) {
            throw Exceptions.propagate(failure);
        }
    }

    /** How many targets are in hand, before any is sent. */
    synchronized int size() {
        return unsent.size();
    }

    /** Whether there is just one, before it is sent. */
    synchronized boolean isSingle() {
        return ended && unsent.size() == 1;
    }

    /** Whatever is in hand each time that more is asked for. It ends in good order even if the input is bad. */
    synchronized Flux<List<Target>> messages() {
        Flux<List<Target>> messages = Flux.generate(sink -> {
            try {
                List<Target> some = send();
                if (some.isEmpty()) {
                    sink.complete();
                } else {
                    sink.next(some);
                }
            } catch (InterruptedException cancelled) {
                sink.complete();
            }
        });
        return ended ? messages : messages.subscribeOn(Schedulers.boundedElastic());
    }

    private synchronized List<Target> send() throws InterruptedException {
        while (unsent.isEmpty() && !ended && !closed) {
            wait();
        }
        List<Target> some = new ArrayList<>();
        for (int entries = 0; !unsent.isEmpty() && some.size() < MESSAGE_TARGETS && entries < MESSAGE_ENTRIES; ) {
            Entry entry = unsent.remove();
            sent.add(entry);
            some.add(entry.target());
            entries += entry.target().getMatrix().getRealCount();
        }
        notifyAll();
        return some;
    }

    /** The first target that has been sent and not answered, if there is one. */
    synchronized @Nullable Entry awaited() {
        return sent.peek();
    }

    /** Removes the first unanswered target, and waits for it if need be. Null at the end, where bad input is thrown instead. */
    synchronized @Nullable Entry take() throws InterruptedException {
        if (sent.isEmpty() && send().isEmpty() && sent.isEmpty()) {
            throwFailure();
        }
        return sent.poll();
    }

    @Override
    public synchronized void close() {
        closed = true;
        notifyAll();
    }
}
