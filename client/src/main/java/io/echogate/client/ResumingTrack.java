package io.echogate.client;

import io.echogate.bridge.ClientBridge;
import io.echogate.v1.Estimates;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.v1.TrackSetup;
import io.echogate.wire.Packed;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Context;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** One Track stream over as many calls as it takes: it reconnects, replays, and drops the estimates that come twice. */
final class ResumingTrack {
    private static final Duration PAUSE = Duration.ofMillis(100);
    /** How a lost connection shows, directly or through a proxy. */
    private static final Set<Status.Code> BROKEN =
            Set.of(Status.Code.UNAVAILABLE, Status.Code.CANCELLED, Status.Code.UNKNOWN);

    private final Channel channel;
    private final Duration patience;
    private final Consumer<String> notices;
    private final Runnable beforeRetry;
    private final ReplayBuffer buffer = new ReplayBuffer();
    private final Contact contact = new Contact();

    /** The subscriber's deadline and cancellation hold for every call, on whichever thread it is made. */
    private final Context context = Context.current();

    private TrackSetup setup;
    private String digest = "";
    private long delivered;
    private long brokenAt;
    private boolean broken;

    ResumingTrack(
            Channel channel, TrackSetup setup, Duration patience, Consumer<String> notices, Runnable beforeRetry) {
        this.notices = notices;
        this.channel = ClientInterceptors.intercept(channel, contact);
        this.setup = setup;
        this.patience = patience;
        this.beforeRetry = beforeRetry;
    }

    /** A request has its samples either in the message or in one array. {@code fields} gives a response's message. */
    <R> Flux<R> run(
            Publisher<Packed<TrackRequest>> requests,
            MethodDescriptor<byte[], R> method,
            Function<R, TrackResponse> fields) {
        requests.subscribe(buffer);
        Flux<R> call = Flux.defer(() -> ClientBridge.call(
                channel,
                method,
                buffer.replay()
                        .startWith(TrackRequest.newBuilder()
                                .setSetup(setup)
                                .build()
                                .toByteArray())));
        return Flux.<R>from(subscriber -> context.run(() -> call.subscribe(subscriber)))
                .filter(response -> isNews(fields.apply(response)))
                .retryWhen(Retry.from(failures -> failures.concatMap(signal -> pauseOrFail(signal.failure()))))
                .doFinally(signal -> buffer.cancel());
    }

    private Mono<Long> pauseOrFail(Throwable error) {
        if (!isLostConnection(error)) {
            return Mono.error(error);
        }
        String lost = "lost the server at " + channel.authority() + " after step " + delivered;
        if (!broken) {
            broken = true;
            brokenAt = System.nanoTime();
            notices.accept(lost + "; trying to resume for " + patience.toSeconds() + " s");
        }
        return System.nanoTime() - brokenAt < patience.toNanos()
                ? Mono.delay(PAUSE).doOnNext(tick -> beforeRetry.run())
                : Mono.error(Status.UNAVAILABLE
                        .withDescription(lost + ", and it did not come back")
                        .withCause(error)
                        .asRuntimeException());
    }

    /** A server that was never reached is reported at once, and so is an end that came from the caller's side. */
    private boolean isLostConnection(Throwable error) {
        if (!contact.made()
                || context.isCancelled()
                || buffer.failedWith(error)
                || !(error instanceof StatusRuntimeException known)) {
            return false;
        }
        Status status = known.getStatus();
        boolean reset = status.getCode() == Status.Code.INTERNAL
                && String.valueOf(status.getDescription()).matches("(?s).*(RST_STREAM|end-of-stream|GOAWAY).*");
        return reset || BROKEN.contains(status.getCode());
    }

    /** Takes note of a response, and tells whether the subscriber has yet to see it. */
    private boolean isNews(TrackResponse response) {
        boolean firstInfo = response.hasInfo() && digest.isEmpty();
        digest = firstInfo ? response.getInfo().getModel().getDigest() : digest;
        if (response.hasInfo() && !digest.equals(response.getInfo().getModel().getDigest())) {
            throw Status.FAILED_PRECONDITION
                    .withDescription("the stream cannot resume: the server now has another model under that name")
                    .asRuntimeException();
        }
        broken = false;
        if (response.hasCheckpoint()) {
            setup = setup.toBuilder()
                    .setResume(response.getCheckpoint().getState())
                    .build();
            buffer.covered(response.getCheckpoint().getSequence());
        }
        // A replay is cut into the same responses, so each is either all new or all seen.
        Estimates estimates = response.getEstimates();
        if (response.hasEstimates() && estimates.getFirstStep() > delivered) {
            delivered = estimates.getFirstStep() + estimates.getStepCount() - 1;
            return true;
        }
        return firstInfo
                || (!response.hasEstimates()
                        && response.hasCheckpoint()
                        && response.getCheckpoint().getStep() >= delivered);
    }
}
