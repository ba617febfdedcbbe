package io.echogate.bridge;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ClientResponseObserver;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** Makes gRPC calls from publishers, with back-pressure both ways. Internal to Echogate. */
public final class ClientBridge {
    private ClientBridge() {}

    /**
     * One call for each subscription, of any method type. If the requests fail, the call is closed in good order, so that
     * the answers to earlier requests arrive before that error.
     */
    public static <Q, R> Flux<R> call(Channel channel, MethodDescriptor<Q, R> method, Publisher<Q> requests) {
        return Flux.defer(() -> new Call<Q, R>().start(channel, method, requests));
    }

    private static final class Call<Q, R> implements ClientResponseObserver<Q, R> {
        /** Subscribers are signalled in this context, so that a call which they start outlives this one. */
        private final Context callers = Context.current();

        // Cancelling the context is safe from any thread, which cancelling the call is not.
        private final Context.CancellableContext context = callers.withCancellation();
        private final Inbound<R> inbound = new Inbound<>(this::request, context::close);
        private @Nullable ClientCallStreamObserver<Q> stream;
        private @Nullable Outbound<Q> outbound;
        private volatile @Nullable Throwable senderError;

        Flux<R> start(Channel channel, MethodDescriptor<Q, R> method, Publisher<Q> requests) {
            // As a stream in both directions, so that the first message waits for readiness like the rest.
            MethodDescriptor<Q, R> streaming = method.toBuilder()
                    .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
                    .build();
            context.run(
                    () -> ClientCalls.asyncBidiStreamingCall(channel.newCall(streaming, CallOptions.DEFAULT), this));
            Outbound<Q> sender = Objects.requireNonNull(outbound);
            return Flux.<R>from(subscriber -> {
                        inbound.subscribe(subscriber);
                        requests.subscribe(sender);
                    })
                    .doOnCancel(sender::cancel);
        }

        private void request(int count) {
            Objects.requireNonNull(stream).request(count);
        }

        @Override
        public void beforeStart(ClientCallStreamObserver<Q> call) {
            stream = call;
            call.disableAutoRequestWithInitial(0);
            outbound = new Outbound<>(call, error -> {
                senderError = error;
                call.onCompleted();
            });
        }

        @Override
        public void onNext(R response) {
            callers.run(() -> inbound.onNext(response));
        }

        @Override
        public void onError(Throwable error) {
            release();
            callers.run(() -> inbound.onError(error));
        }

        @Override
        public void onCompleted() {
            release();
            Throwable error = senderError;
            callers.run(error == null ? inbound::onCompleted : () -> inbound.onError(error));
        }

        private void release() {
            Objects.requireNonNull(outbound).cancel();
            context.close();
        }
    }
}
