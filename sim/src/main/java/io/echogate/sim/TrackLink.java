package io.echogate.sim;

import io.echogate.client.EchogateClient;
import io.echogate.client.SharedMemory;
import io.echogate.v1.Estimates;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackSetup;
import org.jspecify.annotations.Nullable;

/** An open Track stream for a thread that blocks. Each response is stamped as it arrives. */
public interface TrackLink extends AutoCloseable {
    /** Estimates, perhaps of no steps, and when they came. */
    record Arrival(Estimates estimates, long nanos) {}

    static TrackLink over(EchogateClient client, TrackSetup setup) {
        return new GrpcLink(client, setup);
    }

    static TrackLink over(SharedMemory memory, TrackSetup setup) {
        return new SharedLink(memory.open(setup));
    }

    TrackInfo info();

    /**
     * Sends a request. A link with no thread of its own then watches for the answer, so as to stamp it truly.
     *
     * @param spareNanos how long the caller can spare for that
     */
    void send(TrackRequest request, long spareNanos);

    /** Throws the stream's end. */
    Arrival take();

    @Nullable
    Arrival poll();

    @Override
    void close();
}
