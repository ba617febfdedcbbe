package io.echogate.client;

import io.echogate.v1.TrackRequest;
import io.echogate.wire.Packed;
import io.echogate.wire.PackedCodec;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;

/**
 * The requests that no checkpoint covers yet, encoded. It asks its source for more only while it has room, numbers the requests,
 * and asks for checkpoints often enough that there is room again. Each connection reads it from the start.
 */
final class ReplayBuffer extends BaseSubscriber<Packed<TrackRequest>> {
    /** In samples, with each request counted as some more. */
    private static final int CAPACITY = 1 << 18;

    private static final int REQUEST_WEIGHT = 32;

    private record Request(long sequence, long weight, byte[] encoded) {}

    private final Deque<Request> sent = new ArrayDeque<>();
    private final Deque<Request> unsent = new ArrayDeque<>();
    private final AtomicInteger pumping = new AtomicInteger();
    private @Nullable FluxSink<byte[]> reader;
    private @Nullable Throwable failure;
    private boolean ended;
    private boolean awaitingSource = true;
    private long weight;
    private long sinceCheckpoint;
    private long sequence;

    /** The requests after the last checkpoint, then the rest as they come. An earlier reader gets no more. */
    Flux<byte[]> replay() {
        return Flux.create(
                sink -> {
                    synchronized (this) {
                        while (!sent.isEmpty()) {
                            unsent.addFirst(sent.removeLast());
                        }
                        reader = sink;
                    }
                    sink.onRequest(count -> pump());
                },
                FluxSink.OverflowStrategy.ERROR);
    }

    /** Forgets the requests up to this one. */
    void covered(long lastSequence) {
        synchronized (this) {
            while (!sent.isEmpty() && sent.getFirst().sequence() <= lastSequence) {
                weight -= sent.removeFirst().weight();
            }
        }
        pump();
    }

    /** Whether this very error came from the source. */
    @SuppressWarnings("ReferenceEquality")
    synchronized boolean failedWith(Throwable error) {
        return error == failure;
    }

    @Override
    protected void hookOnSubscribe(Subscription subscription) {
        synchronized (this) {
            awaitingSource = false;
        }
        pump();
    }

    @Override
    protected void hookOnNext(Packed<TrackRequest> request) {
        double[][] arrays = request.arrays();
        TrackRequest rest = request.rest();
        long added =
                REQUEST_WEIGHT + (long) (arrays.length == 0 ? rest.getSamples().getValuesCount() : arrays[0].length);
        synchronized (this) {
            weight += added;
            sinceCheckpoint += added;
            boolean checkpoint = rest.getCheckpoint() || sinceCheckpoint >= CAPACITY / 4;
            sinceCheckpoint = checkpoint ? 0 : sinceCheckpoint;
            TrackRequest numbered = rest.toBuilder()
                    .setSequence(++sequence)
                    .setCheckpoint(checkpoint)
                    .build();
            unsent.add(new Request(
                    sequence,
                    added,
                    arrays.length == 0
                            ? numbered.toByteArray()
                            : PackedCodec.REQUESTS.encode(numbered, new byte[0], arrays, arrays[0].length)));
            awaitingSource = false;
        }
        pump();
    }

    @Override
    protected void hookOnError(Throwable error) {
        synchronized (this) {
            failure = error;
        }
        hookOnComplete();
    }

    @Override
    protected void hookOnComplete() {
        synchronized (this) {
            ended = true;
        }
        pump();
    }

    /** One thread at a time takes the steps that are due, outside the lock, because they call other code. */
    private void pump() {
        if (pumping.getAndIncrement() > 0) {
            return;
        }
        for (int missed = 1; missed > 0; missed = pumping.addAndGet(-missed)) {
            for (Runnable step = nextStep(); step != null; step = nextStep()) {
                step.run();
            }
        }
    }

    private synchronized @Nullable Runnable nextStep() {
        FluxSink<byte[]> sink = reader;
        if (sink == null || sink.isCancelled()) {
            return null;
        }
        if (unsent.isEmpty() && ended) {
            reader = null;
            Throwable error = failure;
            return error == null ? sink::complete : () -> sink.error(error);
        }
        if (sink.requestedFromDownstream() == 0) {
            return null;
        }
        if (!unsent.isEmpty()) {
            Request request = unsent.removeFirst();
            sent.add(request);
            return () -> sink.next(request.encoded());
        }
        if (awaitingSource || weight >= CAPACITY) {
            return null;
        }
        awaitingSource = true;
        return () -> request(1);
    }
}
