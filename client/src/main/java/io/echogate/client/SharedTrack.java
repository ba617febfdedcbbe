package io.echogate.client;

import io.echogate.ring.Backoff;
import io.echogate.ring.Kind;
import io.echogate.ring.RingWriter;
import io.echogate.v1.Checkpoint;
import io.echogate.v1.Matrix;
import io.echogate.v1.Samples;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackSetup;
import io.grpc.StatusRuntimeException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;

/**
 * A Track stream through shared memory, with the same estimates as over gRPC. It belongs to one thread at a time, which spins
 * while it waits: handing an answer to another thread would take longer than the round trip. Interrupt that thread to end a wait.
 *
 * <p>The end of the stream is a {@link StatusRuntimeException}, which comes after every earlier estimate. The stream does not
 * resume by itself; open another from a {@link #checkpoint}.
 */
public final class SharedTrack implements AutoCloseable {
    private static final long LEAVING_NANOS = 1_000_000_000;

    private final OfferedFile file;
    private final RingWriter requests;
    private final SharedResponses responses;
    private final Backoff backoff = new Backoff();

    /** Estimates that were read while waiting for something else. */
    private final Deque<EstimateArrays> early = new ArrayDeque<>();

    private final TrackInfo info;
    private final int channels;
    private long stepsUntaken;
    private long checkpoints;
    private boolean refusalAwaited;
    private boolean closed;

    SharedTrack(OfferedFile file, TrackSetup setup) {
        this.file = file;
        requests = file.requests;
        responses = new SharedResponses(file);
        try {
            write(TrackRequest.newBuilder().setSetup(setup).build());
            while (responses.info() == null) {
                await();
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
        info = responses.info();
        channels = responses.channels();
    }

    public TrackInfo info() {
        return info;
    }

    /**
     * Sends one step or many, a row a step, and does not wait for their estimates. It waits only for room, and meanwhile keeps
     * the estimates that arrive for {@link #take}.
     */
    public void send(double... samples) {
        if (samples.length % channels != 0) {
            Samples.Builder ragged = Samples.newBuilder();
            for (double value : samples) {
                ragged.addValues(value);
            }
            send(TrackRequest.newBuilder().setSamples(ragged).build());
            return;
        }
        int most = valuesInARecord(0);
        for (int from = 0; from < samples.length; from += most) {
            int start = from;
            int count = Math.min(most, samples.length - from);
            untilWritten(() -> {
                if (!claimSamples(count, 0)) {
                    return false;
                }
                requests.putDoubles(Kind.SAMPLES_HEAD, samples, start, count);
                return publishSamples(count, 0);
            });
        }
    }

    /** The same with a mark, a reference or a loop's point. Its sequence number and its wish for a checkpoint are ignored. */
    public void send(TrackRequest request) {
        Samples samples = request.getSamples();
        Matrix reference = request.getReference();
        int count = samples.getValuesCount();
        int entries = reference.getRealCount();
        if (count % channels != 0 || count > valuesInARecord(2 * entries) || reference.getImagCount() != entries) {
            write(request.toBuilder().clearSequence().clearCheckpoint().build());
            stepsUntaken += count / channels;
            refusalAwaited |= count % channels != 0;
            return;
        }
        if (request.hasMark() || request.hasLoop() || request.hasSetup()) {
            write(request.toBuilder()
                    .clearSamples()
                    .clearReference()
                    .clearSequence()
                    .clearCheckpoint()
                    .build());
        }
        if (count > 0) {
            untilWritten(() -> offer(samples, reference));
        }
    }

    private boolean offer(Samples samples, Matrix reference) {
        int count = samples.getValuesCount();
        int entries = reference.getRealCount();
        if (!claimSamples(count, 2 * entries)) {
            return false;
        }
        for (int i = 0; i < entries; i++) {
            requests.putDouble(Kind.SAMPLES_HEAD + Double.BYTES * (count + i), reference.getReal(i));
            requests.putDouble(Kind.SAMPLES_HEAD + Double.BYTES * (count + entries + i), reference.getImag(i));
        }
        for (int i = 0; i < count; i++) {
            requests.putDouble(Kind.SAMPLES_HEAD + Double.BYTES * i, samples.getValues(i));
        }
        return publishSamples(count, 2 * entries);
    }

    private int valuesInARecord(int besides) {
        return ((requests.longest() - Kind.SAMPLES_HEAD) / Double.BYTES - besides) / channels * channels;
    }

    private boolean claimSamples(int count, int referenceCount) {
        return requests.claim(Kind.SAMPLES_HEAD + Double.BYTES * (count + referenceCount));
    }

    private boolean publishSamples(int count, int referenceCount) {
        requests.putInt(0, count);
        requests.putInt(Integer.BYTES, referenceCount);
        requests.publish(Kind.SAMPLES);
        stepsUntaken += count / channels;
        return true;
    }

    private void write(TrackRequest request) {
        byte[] message = request.toByteArray();
        int[] from = {0};
        untilWritten(() -> {
            from[0] = requests.write(Kind.PROTO, message, from[0]);
            return from[0] < 0;
        });
    }

    /** Repeats an attempt until it finds room. */
    private void untilWritten(Supplier<Boolean> attempt) {
        checkOpen();
        backoff.reset();
        while (!file.contents.guarded(attempt)) {
            await();
        }
    }

    /** One step of a wait for anything but estimates. */
    private void await() {
        EstimateArrays arrived = responses.poll();
        if (arrived == null) {
            pause();
        } else {
            early.add(arrived);
            backoff.reset();
        }
    }

    private void pause() {
        if (Thread.interrupted()) {
            throw Exceptions.propagate(new InterruptedException());
        }
        backoff.pause();
    }

    /** The next estimates, or null if none have come. A large batch is answered in several parts. */
    public @Nullable EstimateArrays poll() {
        checkOpen();
        EstimateArrays next = early.isEmpty() ? responses.poll() : early.remove();
        if (next != null) {
            stepsUntaken -= next.stepCount();
        }
        return next;
    }

    /** The same, after waiting up to this long for them. */
    public @Nullable EstimateArrays poll(long timeout, TimeUnit unit) {
        long patience = unit.toNanos(timeout);
        backoff.reset();
        EstimateArrays next = poll();
        while (next == null && backoff.waitedNanos() < patience) {
            pause();
            next = poll();
        }
        return next;
    }

    /**
     * Waits for the next estimates.
     *
     * @throws IllegalStateException if every step that was sent has had its estimate, so that the wait would never end
     */
    public EstimateArrays take() {
        EstimateArrays next = poll(stepsUntaken > 0 || refusalAwaited ? Long.MAX_VALUE : 0, TimeUnit.NANOSECONDS);
        if (next == null) {
            throw new IllegalStateException("no sample is waiting for its estimate");
        }
        return next;
    }

    /**
     * The state after every sample so far, for {@code TrackSetup.resume} over either transport. Once the server has stopped in
     * good order, it is the last that the server gave, and its step says which samples to send again.
     */
    public Checkpoint checkpoint() {
        checkOpen();
        try {
            checkpoints++;
            write(TrackRequest.newBuilder()
                    .setCheckpoint(true)
                    .setSequence(checkpoints)
                    .build());
            while (responses.checkpoint().getSequence() != checkpoints) {
                await();
            }
        } catch (StatusRuntimeException e) {
            if (!responses.endedWithCheckpoint()) {
                throw e;
            }
        }
        return responses.checkpoint();
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException("the stream is closed");
        }
    }

    /** Ends the stream and removes its file. Samples that have had no estimate may never run. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            try (file) {
                // Once the server has agreed, the stream's place under its limit is free for the next.
                backoff.reset();
                while (responses.leave() && backoff.waitedNanos() < LEAVING_NANOS) {
                    backoff.pause();
                }
            }
        }
    }
}
