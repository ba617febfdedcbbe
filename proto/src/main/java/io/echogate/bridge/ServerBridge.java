package io.echogate.bridge;

import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** Serves gRPC calls from publishers, with back-pressure both ways. Internal to Echogate. */
public final class ServerBridge {
    /** Responses are made while less than this waits for the socket. gRPC's own 32 KiB would mean a write for every other batch. */
    private static final int UNSENT_BYTES = 128 << 10;

    private ServerBridge() {}

    /** Sends the responses, and cancels them if the call is cancelled. Call it from the service method itself. */
    public static <R> void respond(Publisher<R> responses, StreamObserver<R> observer) {
        ServerCallStreamObserver<R> call = (ServerCallStreamObserver<R>) observer;
        Outbound<R> outbound = new Outbound<>(call, call::onError);
        call.setOnCancelHandler(outbound::cancel);
        responses.subscribe(outbound);
    }

    /** Serves a call whose requests are a stream. */
    public static <Q, R> StreamObserver<Q> exchange(
            Function<Flux<Q>, ? extends Publisher<R>> handler, StreamObserver<R> observer) {
        ServerCallStreamObserver<R> call = (ServerCallStreamObserver<R>) observer;
        call.disableAutoRequest();
        call.setOnReadyThreshold(UNSENT_BYTES);
        Inbound<Q> inbound = new Inbound<>(call::request, () -> {});
        respond(handler.apply(inbound), call);
        return inbound;
    }
}
