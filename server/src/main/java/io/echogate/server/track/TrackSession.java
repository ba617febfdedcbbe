package io.echogate.server.track;

import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.wire.Packed;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One Track stream over gRPC. Its methods run one after another, on an event loop or, for large batches, on a worker. */
public final class TrackSession {
    final TrackedStream stream;

    private final EstimateBatch batch;
    private final BatchScheduler batches;
    private final long workInAStep;

    private @Nullable TrackInfo unsentInfo;
    private long sequence;

    public TrackSession(TrackedStream stream, BatchScheduler batches) {
        this.stream = stream;
        this.batches = batches;
        batch = new EstimateBatch(stream.device().dimension());
        workInAStep = stream.tracker().workInAStep();
        unsentInfo = stream.info();
    }

    /** The encoded responses to one request. */
    public Publisher<byte[]> answer(Packed<TrackRequest> message) {
        // On a large device even a mark or one sample is too much for the event loop.
        return stream.device().isSmall()
                ? answerHere(message)
                : batches.later(() -> answerHere(message)).flatMapMany(responses -> responses);
    }

    private Publisher<byte[]> answerHere(Packed<TrackRequest> message) {
        int channels = stream.device().channels();
        TrackRequest request = message.rest();
        double[] values = message.arrays()[0];
        int rows = stream.rows(values.length);
        stream.begin(request);
        int finite = TrackedStream.finite(values, values.length);
        int good = finite / channels;
        int most = batch.mostRows();
        if (good == rows && (rows <= 1 || (rows <= most && batches.allowsHere(rows * workInAStep)))) {
            byte[] response = run(request, values, 0, rows, true);
            return response.length == 0 ? Mono.empty() : Mono.just(response);
        }
        Flux<byte[]> responses = Flux.range(0, (good + most - 1) / most)
                .concatMap(part -> batches.later(() -> run(
                        request,
                        values,
                        part * most * channels,
                        Math.min(most, good - part * most),
                        (part + 1) * most >= rows && good == rows)));
        return good == rows ? responses : responses.concatWith(Mono.error(() -> stream.notFinite(values, finite)));
    }

    private byte[] run(TrackRequest request, double[] samples, int at, int rows, boolean last) {
        long start = System.nanoTime();
        batch.fill(stream.tracker(), samples, at, rows);
        sequence = last ? request.getSequence() : sequence;
        boolean checkpoint = last && request.getCheckpoint();
        if (rows == 0 && !checkpoint && !request.hasSetup()) {
            return new byte[0];
        }
        byte[] response = batch.encode(others(checkpoint));
        long nanos = System.nanoTime() - start;
        stream.report(
                samples,
                at,
                batch.steps,
                rows,
                batch.rest.getOutOfRangeCount(),
                nanos,
                last ? stream.reference(request) : null);
        return response;
    }

    private TrackResponse others(boolean checkpoint) {
        if (unsentInfo == null && !checkpoint) {
            return TrackResponse.getDefaultInstance();
        }
        TrackResponse.Builder response = TrackResponse.newBuilder();
        if (unsentInfo != null) {
            response.setInfo(unsentInfo);
            unsentInfo = null;
        }
        if (checkpoint) {
            response.setCheckpoint(stream.checkpoint(sequence));
        }
        return response.build();
    }

    /** A checkpoint after every request so far. */
    byte[] lastCheckpoint() {
        return others(true).toByteArray();
    }
}
