package io.echogate.bridge;

import io.grpc.stub.CallStreamObserver;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.reactivestreams.Subscription;
import reactor.core.publisher.BaseSubscriber;

/** Sends a publisher's messages on a call, asking for the next only while the transport has room. */
final class Outbound<T> extends BaseSubscriber<T> {
    private final CallStreamObserver<T> call;
    private final Consumer<Throwable> onFailure;
    /** Whether the next message is still to be asked for. Whoever clears this asks. */
    private final AtomicBoolean waiting = new AtomicBoolean();

    Outbound(CallStreamObserver<T> call, Consumer<Throwable> onFailure) {
        this.call = call;
        this.onFailure = onFailure;
        call.setOnReadyHandler(this::resume);
    }

    private void resume() {
        if (call.isReady() && waiting.compareAndSet(true, false)) {
            request(1);
        }
    }

    @Override
    protected void hookOnSubscribe(Subscription subscription) {
        waiting.set(true);
        resume();
    }

    @Override
    protected void hookOnNext(T message) {
        call.onNext(message);
        waiting.set(true);
        resume();
    }

    @Override
    protected void hookOnComplete() {
        call.onCompleted();
    }

    @Override
    protected void hookOnError(Throwable error) {
        onFailure.accept(error);
    }
}
