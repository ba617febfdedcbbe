package io.echogate.sim;

import io.echogate.client.EchogateClient;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.v1.TrackSetup;
import io.grpc.Status;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Exceptions;
import reactor.core.publisher.Signal;
import reactor.core.publisher.Sinks;

/** A link whose responses are stamped on the client's event loop. */
final class GrpcLink implements TrackLink {
    /** A response, or the end of the stream, and when it came. */
    private record Stamped(Signal<TrackResponse> signal, long nanos) {
        TrackResponse response() {
            TrackResponse response = signal.get();
            if (response == null) {
                throw Exceptions.propagate(Objects.requireNonNullElseGet(
                        signal.getThrowable(),
                        () -> Status.UNAVAILABLE
                                .withDescription("the stream ended early")
                                .asRuntimeException()));
            }
            return response;
        }

        Arrival arrival() {
            return new Arrival(response().getEstimates(), nanos);
        }
    }

    // Neither queue has a bound of its own: the player limits the messages in flight.
    private final Sinks.Many<TrackRequest> requests = Sinks.many().unicast().onBackpressureBuffer();
    private final BlockingQueue<Stamped> arrivals = new LinkedBlockingQueue<>();
    private final Disposable call;
    private final TrackInfo info;

    GrpcLink(EchogateClient client, TrackSetup setup) {
        call = client.track(setup, requests.asFlux())
                .materialize()
                .subscribe(signal -> arrivals.add(new Stamped(signal, System.nanoTime())));
        info = next().response().getInfo();
    }

    @Override
    public TrackInfo info() {
        return info;
    }

    @Override
    public void send(TrackRequest request, long spareNanos) {
        // A stream that has failed says so in its next arrival.
        requests.tryEmitNext(request);
    }

    @Override
    public Arrival take() {
        return next().arrival();
    }

    private Stamped next() {
        try {
            return arrivals.take();
        } catch (InterruptedException e) {
            throw Exceptions.propagate(e);
        }
    }

    @Override
    public @Nullable Arrival poll() {
        Stamped next = arrivals.poll();
        return next == null ? null : next.arrival();
    }

    @Override
    public void close() {
        call.dispose();
    }
}
