package io.echogate.server;

import io.echogate.bridge.ServerBridge;
import io.echogate.v1.ReservoirServiceGrpc;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.v1.TrackSetup;
import io.grpc.BindableService;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.stub.ServerCalls;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** ReservoirService. Responses leave as bytes, because building the messages would cost as much as the tracking. */
final class TrackEndpoint implements BindableService {
    private final Library library;
    private final Monitor monitor;
    private final Failures failures;
    private final Mono<?> stopping;
    private final int mostStreams;
    private final AtomicInteger open = new AtomicInteger();
    private final AtomicLong lastId = new AtomicLong();

    /** Streams end with a last checkpoint when {@code stopping} emits. */
    TrackEndpoint(Library library, Monitor monitor, Failures failures, Mono<?> stopping, int mostStreams) {
        this.library = library;
        this.monitor = monitor;
        this.failures = failures;
        this.stopping = stopping;
        this.mostStreams = mostStreams;
    }

    @Override
    public ServerServiceDefinition bindService() {
        MethodDescriptor<TrackRequest, TrackResponse> typed = ReservoirServiceGrpc.getTrackMethod();
        MethodDescriptor<TrackRequest, byte[]> method =
                typed.toBuilder(typed.getRequestMarshaller(), new Encoded()).build();
        ServiceDescriptor service = ServiceDescriptor.newBuilder(ReservoirServiceGrpc.SERVICE_NAME)
                .setSchemaDescriptor(ReservoirServiceGrpc.getServiceDescriptor().getSchemaDescriptor())
                .addMethod(method)
                .build();
        return ServerServiceDefinition.builder(service)
                .addMethod(
                        method,
                        ServerCalls.asyncBidiStreamingCall(observer -> ServerBridge.exchange(this::track, observer)))
                .build();
    }

    private Flux<byte[]> track(Flux<TrackRequest> requests) {
        return Flux.using(Slot::new, slot -> slot.serve(requests), Slot::release)
                .onErrorMap(failures::toStatus);
    }

    /** A stream's place under the limit, from its first moment to its last. */
    private final class Slot {
        private @Nullable TrackSession session;
        private boolean released;
        private volatile boolean interrupted;

        Slot() {
            if (open.incrementAndGet() > mostStreams) {
                open.decrementAndGet();
                throw Limit.STREAMS.refuse(mostStreams, failures.meters());
            }
            failures.meters().streamsChanged(1);
        }

        Flux<byte[]> serve(Flux<TrackRequest> requests) {
            return requests.takeUntilOther(stopping.doOnNext(signal -> interrupted = true))
                    .concatMap(this::answer)
                    .concatWith(Flux.defer(this::farewell));
        }

        private Publisher<byte[]> answer(TrackRequest request) {
            TrackSession current = session;
            if (current == null) {
                return start(request.getSetup()).flatMapMany(started -> started.answer(request));
            }
            if (request.hasSetup()) {
                throw current.atNextStep("a setup is allowed only in the first message");
            }
            return current.answer(request);
        }

        private Mono<TrackSession> start(TrackSetup setup) {
            return library.choose(setup.getDevice(), setup.getModel())
                    .flatMap(choice -> library.forward(choice, setup.getHardware(), Library.UNFOLLOWED)
                            .map(loaded -> new TrackSession(
                                    choice, loaded, setup, lastId.incrementAndGet(), failures.meters())))
                    .takeUntilOther(stopping)
                    .doOnNext(this::register);
        }

        private synchronized void register(TrackSession started) {
            session = started;
            if (!released) {
                monitor.add(started.live());
            }
        }

        private Flux<byte[]> farewell() {
            return interrupted
                    ? Mono.justOrEmpty(session)
                            .map(TrackSession::lastCheckpoint)
                            .concatWith(Mono.error(Failures.stopping()))
                    : Flux.empty();
        }

        synchronized void release() {
            released = true;
            open.decrementAndGet();
            failures.meters().streamsChanged(-1);
            if (session != null) {
                monitor.remove(session.live());
            }
        }
    }

    private static final class Encoded implements MethodDescriptor.Marshaller<byte[]> {
        @Override
        public InputStream stream(byte[] message) {
            return new Bytes(message);
        }

        @Override
        public byte[] parse(InputStream stream) {
            try {
                return stream.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private static final class Bytes extends ByteArrayInputStream implements KnownLength, Drainable {
        Bytes(byte[] message) {
            super(message);
        }

        @Override
        public int drainTo(OutputStream target) throws IOException {
            int length = count - pos;
            target.write(buf, pos, length);
            pos = count;
            return length;
        }
    }
}
