package io.echogate.server.calls;

import io.echogate.bridge.ServerBridge;
import io.echogate.core.input.InvalidInputException;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Turns exceptions into statuses that a user can act on. */
public record Failures(StreamActivity meters, Consumer<String> notices) {
    public Failures(Meters meters, Consumer<String> notices) {
        this(new StreamActivity(meters), notices);
    }

    public Throwable toStatus(Throwable thrown) {
        Throwable error =
                thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown;
        if (error instanceof StatusRuntimeException) {
            return error;
        }
        if (error instanceof InvalidInputException) {
            meters.refused("invalid_input");
            return Status.INVALID_ARGUMENT.withDescription(error.getMessage()).asRuntimeException();
        }
        if (error instanceof CancellationException || error instanceof RejectedExecutionException) {
            return stopping();
        }
        notices.accept("internal error: " + error
                + Arrays.stream(error.getStackTrace())
                        .findFirst()
                        .map(frame -> " in " + frame)
                        .orElse(""));
        return Status.INTERNAL.withDescription("internal error: " + error).asRuntimeException();
    }

    public static StatusRuntimeException stopping() {
        return Status.UNAVAILABLE.withDescription("the server is stopping").asRuntimeException();
    }

    public <R> void respond(Publisher<R> responses, StreamObserver<R> observer) {
        ServerBridge.respond(Flux.from(responses).onErrorMap(this::toStatus), observer);
    }

    /** Answers with the result of work that may block. */
    public <R> void answer(Callable<R> work, StreamObserver<R> observer) {
        respond(offLoop(work), observer);
    }

    /** Runs work that reads files or parses text away from the event loops. */
    public static <R> Mono<R> offLoop(Callable<R> work) {
        // An error that is thrown after a cancellation would be logged as dropped, so it travels as a value.
        return Mono.<Mono<R>>fromCallable(() -> {
                    try {
                        return Mono.justOrEmpty(work.call());
                    } catch (RuntimeException e) {
                        return Mono.error(e);
                    }
                })
                .subscribeOn(Schedulers.boundedElastic())
                .flatMap(result -> result);
    }
}
