package io.echogate.sim;

import io.echogate.client.EchogateClient;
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

/** A Track stream for a thread that blocks. Each response is stamped as it arrives. */
final class TrackLink implements AutoCloseable {
    /** A response, or the end of the stream, and when it came. */
    record Arrival(Signal<TrackResponse> signal, long nanos) {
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
    }

    // Neither queue has a bound of its own: the player limits the messages in flight.
    private final Sinks.Many<TrackRequest> requests = Sinks.many().unicast().onBackpressureBuffer();
    private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();
    private final Disposable call;

    TrackLink(EchogateClient client, TrackSetup setup) {
        call = client.track(setup, requests.asFlux())
                .materialize()
                .subscribe(signal -> arrivals.add(new Arrival(signal, System.nanoTime())));
    }

    void send(TrackRequest request) {
        // A stream that has failed says so in its next arrival.
        requests.tryEmitNext(request);
    }

    Arrival take() {
        try {
            return arrivals.take();
        } catch (InterruptedException e) {
            throw Exceptions.propagate(e);
        }
    }

    @Nullable
    Arrival poll() {
        return arrivals.poll();
    }

    @Override
    public void close() {
        call.dispose();
    }
}
