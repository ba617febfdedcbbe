package io.echogate.server.track;

import io.echogate.bridge.ServerBridge;
import io.echogate.server.calls.Failures;
import io.echogate.v1.LocateSharedMemoryResponse;
import io.echogate.v1.ReservoirServiceGrpc;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackSetup;
import io.echogate.wire.Packed;
import io.echogate.wire.TrackMethods;
import io.grpc.BindableService;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.Status;
import io.grpc.stub.ServerCalls;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** ReservoirService. */
public final class TrackEndpoint implements BindableService {
    private static final int READ_AHEAD_BYTES = 128 << 10;

    /** About what a request's objects take on the heap, beside its contents. */
    private static final int REQUEST_BYTES = 256;

    private final StreamPlaces places;
    private final Failures failures;
    private final Mono<?> stopping;
    private volatile @Nullable LocateSharedMemoryResponse sharedMemory;

    /** Streams end with a last checkpoint when {@code stopping} emits. */
    public TrackEndpoint(StreamPlaces places, Failures failures, Mono<?> stopping) {
        this.places = places;
        this.failures = failures;
        this.stopping = stopping;
    }

    /** What clients that ask for shared memory are told from now on. */
    public void announce(LocateSharedMemoryResponse wayIn) {
        sharedMemory = wayIn;
    }

    @Override
    public ServerServiceDefinition bindService() {
        ServiceDescriptor service = ServiceDescriptor.newBuilder(ReservoirServiceGrpc.SERVICE_NAME)
                .setSchemaDescriptor(ReservoirServiceGrpc.getServiceDescriptor().getSchemaDescriptor())
                .addMethod(TrackMethods.SERVER)
                .addMethod(ReservoirServiceGrpc.getLocateSharedMemoryMethod())
                .build();
        ServerServiceDefinition definition = ServerServiceDefinition.builder(service)
                .addMethod(
                        TrackMethods.SERVER,
                        ServerCalls.asyncBidiStreamingCall(observer -> ServerBridge.exchange(this::track, observer)))
                .addMethod(
                        ReservoirServiceGrpc.getLocateSharedMemoryMethod(),
                        ServerCalls.asyncUnaryCall((request, observer) -> failures.respond(locate(), observer)))
                .build();
        return ServerInterceptors.intercept(definition, new EarlyHeaders());
    }

    private Mono<LocateSharedMemoryResponse> locate() {
        return Mono.justOrEmpty(sharedMemory)
                .switchIfEmpty(Mono.error(() -> Status.FAILED_PRECONDITION
                        .withDescription(
                                "the server offers no shared memory; start it with 'echogate serve --shm PATH'")
                        .asRuntimeException()));
    }

    private Flux<byte[]> track(Flux<Packed<TrackRequest>> requests) {
        return Flux.using(Call::new, call -> call.serve(requests), Call::release)
                .onErrorMap(failures::toStatus);
    }

    private static long heldBytes(Packed<TrackRequest> request) {
        return REQUEST_BYTES + request.rest().getSerializedSize() + (long) Double.BYTES * request.arrays()[0].length;
    }

    /** One gRPC call. */
    private final class Call {
        private final StreamPlaces.Place place = places.take();
        private final BatchScheduler batches = new BatchScheduler();

        private volatile @Nullable TrackSession session;
        private volatile boolean interrupted;
        private volatile @Nullable Status unreadable;

        Flux<byte[]> serve(Flux<Packed<TrackRequest>> requests) {
            return ReadAhead.of(requests, TrackEndpoint::heldBytes, READ_AHEAD_BYTES)
                    .doOnError(error -> unreadable = Status.fromThrowable(error))
                    .onErrorComplete()
                    .takeUntilOther(stopping.doOnNext(signal -> interrupted = true))
                    .concatMap(this::answer)
                    .concatWith(Flux.defer(this::farewell));
        }

        private Publisher<byte[]> answer(Packed<TrackRequest> request) {
            TrackSession current = session;
            if (current == null) {
                return start(request.rest().getSetup()).flatMapMany(started -> started.answer(request));
            }
            if (request.rest().hasSetup()) {
                throw current.stream.lateSetup();
            }
            return current.answer(request);
        }

        private Mono<TrackSession> start(TrackSetup setup) {
            return place.start(setup)
                    .takeUntilOther(stopping)
                    .map(stream -> new TrackSession(stream, batches))
                    .doOnNext(started -> session = started);
        }

        /** What follows the answers to every request that was read. */
        private Flux<byte[]> farewell() {
            Status fault = unreadable;
            if (fault != null) {
                String cause = String.valueOf(fault.getDescription());
                TrackSession current = session;
                String placed = current == null
                        ? cause
                        : current.stream.atNextStep(cause).getMessage();
                return Flux.error(fault.withDescription(placed).asRuntimeException());
            }
            return interrupted
                    ? Mono.justOrEmpty(session)
                            .map(TrackSession::lastCheckpoint)
                            .concatWith(Mono.error(Failures.stopping()))
                    : Flux.empty();
        }

        void release() {
            batches.close();
            place.release();
        }
    }
}
