package io.echogate.server.shm;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.echogate.ring.Kind;
import io.echogate.ring.MappingFaults;
import io.echogate.ring.RingReader;
import io.echogate.ring.StreamFile;
import io.echogate.server.access.Access;
import io.echogate.server.calls.Failures;
import io.echogate.server.calls.Limit;
import io.echogate.server.track.StreamPlaces;
import io.echogate.server.track.TrackedStream;
import io.echogate.v1.ModelInfo;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.wire.Packed;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The life of one stream in a shared file, from its token to its ending. Its turns run on one poller at a time. */
final class SharedStream {
    private final StreamFile file;
    private final RingReader requests;
    private final StreamPlaces places;
    private final Access access;
    private final Failures failures;
    private final Supplier<Boolean> work = this::work;

    private StreamPlaces.@Nullable Place place;
    private @Nullable Packed<TrackRequest> first;
    private @Nullable CompletableFuture<TrackedStream> starting;
    private @Nullable Exchange exchange;
    private boolean quick;
    private boolean saidFarewell;

    private volatile boolean abandoned;
    private volatile boolean stopping;
    private volatile @Nullable Status ending;

    SharedStream(StreamFile file, StreamPlaces places, Access access, Failures failures) {
        this.file = file;
        this.places = places;
        this.access = access;
        this.failures = failures;
        requests = file.requestReader(Limit.MESSAGE_BYTES);
    }

    /** Whether it runs, on a device whose steps take little time. */
    boolean isQuick() {
        return quick;
    }

    /** Null until it is over. Any thread may ask. */
    @Nullable
    Status ending() {
        return ending;
    }

    /** Its client has died. Any thread may say so. */
    void abandon() {
        abandoned = true;
    }

    /** Asks it to end with a last checkpoint. Any thread may. */
    void stop() {
        stopping = true;
    }

    /** Does a bounded piece of work, and returns whether there was any. */
    boolean turn(boolean hasNeighbours) {
        if (ending != null || (hasNeighbours && isIdle())) {
            return false;
        }
        if (hasNeighbours) {
            MappingFaults.clear();
        }
        try {
            return file.guarded(work);
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
            ending = Status.fromThrowable(failures.toStatus(e));
            return false;
        }
    }

    /** Changes nothing, so a neighbour's fault may strike here and do no harm. */
    private boolean isIdle() {
        try {
            return exchange != null
                    && !exchange.isBusy()
                    && !abandoned
                    && !stopping
                    && requests.isEmpty()
                    && file.isInUse();
        } catch (InternalError fault) {
            return false;
        }
    }

    private boolean work() {
        if (abandoned || file.clientHasLeft()) {
            ending = Status.OK;
            return false;
        }
        if (exchange != null) {
            return stopping ? sayFarewell(exchange) : exchange.turn();
        }
        if (stopping) {
            throw Failures.stopping();
        }
        if (place == null) {
            return checkToken();
        }
        return starting == null ? readSetup(place) : starting.isDone() && begin(starting.join());
    }

    private boolean checkToken() {
        int kind = requests.peek();
        if (kind != Kind.TOKEN) {
            throw Status.FAILED_PRECONDITION
                    .withDescription("the stream's file must hold its TOKEN record, empty or not, before it is offered")
                    .asRuntimeException();
        }
        String token = new String(requests.message(), UTF_8);
        requests.wipe();
        requests.release();
        if (!access.admits("Bearer " + token)) {
            throw Access.refuse(failures.meters()).asRuntimeException();
        }
        place = places.take();
        return true;
    }

    /** As over gRPC, a first request without a setup gets the defaults. */
    private boolean readSetup(StreamPlaces.Place taken) {
        int kind = requests.peek();
        if (kind == Kind.NONE) {
            return false;
        }
        first = kind == Kind.TEXT || kind == Kind.PROTO ? Exchange.readRequest(requests, kind) : null;
        starting = taken.start((first == null ? TrackRequest.getDefaultInstance() : first.rest()).getSetup())
                .toFuture();
        return true;
    }

    private boolean begin(TrackedStream stream) {
        exchange = new Exchange(stream, requests, file.responseWriter());
        TrackInfo info = stream.info();
        file.setRunning(
                info.getStreamId(),
                stream.device().channels(),
                stream.device().dimension(),
                info.getPipelineDelay(),
                info.getModel().hasFit() ? 2 : info.getModel().getKind() == ModelInfo.Kind.KIND_INTEGRATOR ? 1 : 0);
        exchange.greet(first);
        first = null;
        quick = stream.device().isSmall();
        return true;
    }

    private boolean sayFarewell(Exchange running) {
        if (running.isBusy()) {
            return running.turn();
        }
        if (saidFarewell) {
            throw Failures.stopping();
        }
        running.queueCheckpoint();
        saidFarewell = true;
        return true;
    }

    /** Frees its place. Comes once, after its last turn. */
    void release() {
        if (starting != null) {
            starting.cancel(false);
        }
        if (place != null) {
            place.release();
        }
    }
}
