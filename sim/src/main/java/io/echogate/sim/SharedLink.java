package io.echogate.sim;

import io.echogate.client.EstimateArrays;
import io.echogate.client.SharedTrack;
import io.echogate.v1.Estimates;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** A link through shared memory, whose responses the player's own thread stamps. */
final class SharedLink implements TrackLink {
    private record Stamped(EstimateArrays estimates, long nanos) {}

    private final SharedTrack track;
    private final int channels;
    private final Deque<Stamped> arrivals = new ArrayDeque<>();
    private long unansweredSteps;

    SharedLink(SharedTrack track) {
        this.track = track;
        channels = track.info().getModel().getDevice().getChannelsCount();
    }

    @Override
    public TrackInfo info() {
        return track.info();
    }

    @Override
    public void send(TrackRequest request, long spareNanos) {
        track.send(request);
        unansweredSteps += request.getSamples().getValuesCount() / channels;
        long start = System.nanoTime();
        for (long left = spareNanos; unansweredSteps > 0 && stamp(track.poll(left, TimeUnit.NANOSECONDS)); ) {
            left = spareNanos - (arrivals.getLast().nanos() - start);
        }
    }

    private boolean stamp(@Nullable EstimateArrays estimates) {
        if (estimates == null) {
            return false;
        }
        long now = System.nanoTime();
        unansweredSteps -= estimates.stepCount();
        return arrivals.add(new Stamped(estimates, now));
    }

    @Override
    public Arrival take() {
        if (arrivals.isEmpty()) {
            stamp(track.take());
        }
        return next();
    }

    @Override
    public @Nullable Arrival poll() {
        return !arrivals.isEmpty() || stamp(track.poll()) ? next() : null;
    }

    private Arrival next() {
        Stamped next = arrivals.remove();
        EstimateArrays arrays = next.estimates();
        Estimates.Builder message =
                Estimates.newBuilder().setFirstStep(arrays.firstStep()).setStepCount(arrays.stepCount());
        copy(arrays.xi(), message::addXi);
        copy(arrays.unitaryReal(), message::addUnitaryReal);
        copy(arrays.unitaryImag(), message::addUnitaryImag);
        copy(arrays.errorEstimate(), message::addErrorEstimate);
        return new Arrival(message.build(), next.nanos());
    }

    private static void copy(double[] values, DoubleConsumer target) {
        for (double value : values) {
            target.accept(value);
        }
    }

    @Override
    public void close() {
        track.close();
    }
}
