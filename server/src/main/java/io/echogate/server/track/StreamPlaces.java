package io.echogate.server.track;

import io.echogate.server.calls.Failures;
import io.echogate.server.calls.Limit;
import io.echogate.server.calls.Meters;
import io.echogate.server.models.ModelResolver;
import io.echogate.server.models.StreamModel;
import io.echogate.server.monitor.Monitor;
import io.echogate.v1.TrackSetup;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** A server's open Track streams, over every transport and under one limit. */
public final class StreamPlaces {
    private final ModelResolver resolver;
    private final Monitor monitor;
    private final Meters meters;
    private final int mostStreams;
    private final AtomicInteger open = new AtomicInteger();
    private final AtomicLong lastId = new AtomicLong();

    public StreamPlaces(ModelResolver resolver, Monitor monitor, Meters meters, int mostStreams) {
        this.resolver = resolver;
        this.monitor = monitor;
        this.meters = meters;
        this.mostStreams = mostStreams;
    }

    /** Refuses a stream past the limit. */
    public Place take() {
        if (open.incrementAndGet() > mostStreams) {
            open.decrementAndGet();
            throw Limit.STREAMS.refuse(mostStreams, meters);
        }
        meters.streamsChanged(1);
        return new Place();
    }

    /** A stream's place under the limit, from its first moment to its last. */
    public final class Place {
        private @Nullable TrackedStream stream;
        private boolean released;

        private Place() {}

        /** Finds or trains the model, and shows the stream to the monitor. */
        public Mono<TrackedStream> start(TrackSetup setup) {
            return resolver.choose(setup.getDevice(), setup.getModel())
                    .flatMap(choice -> resolver.forStream(choice, setup, ModelResolver.UNFOLLOWED)
                            .flatMap(model -> open(choice, model, setup)))
                    .doOnNext(this::register);
        }

        private Mono<TrackedStream> open(ModelResolver.Choice choice, StreamModel model, TrackSetup setup) {
            Callable<TrackedStream> opening =
                    () -> new TrackedStream(choice, model, setup, lastId.incrementAndGet(), meters);
            return choice.device().isSmall() ? Mono.fromCallable(opening) : Failures.offLoop(opening);
        }

        private synchronized void register(TrackedStream started) {
            stream = started;
            if (!released) {
                monitor.add(started.live());
            }
        }

        public synchronized void release() {
            released = true;
            open.decrementAndGet();
            meters.streamsChanged(-1);
            if (stream != null) {
                monitor.remove(stream.live());
            }
        }
    }
}
