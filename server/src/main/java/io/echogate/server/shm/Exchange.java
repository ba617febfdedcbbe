package io.echogate.server.shm;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.TextFormat;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.track.Estimator;
import io.echogate.core.track.Trajectory;
import io.echogate.ring.EstimateLayout;
import io.echogate.ring.Kind;
import io.echogate.ring.RingReader;
import io.echogate.ring.RingWriter;
import io.echogate.server.track.TrackedStream;
import io.echogate.v1.Mark;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.wire.Packed;
import io.echogate.wire.PackedCodec;
import io.grpc.Status;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Answers a running stream's records, in turns that never wait. A client that does not read is not read from. */
final class Exchange {
    /** Bounds a turn, in multiply-adds and in bytes, so that the poller's other streams get theirs. */
    private static final long TURN_WORK = 250_000;

    private static final int TURN_BYTES = 32 << 10;

    private final TrackedStream stream;
    private final Estimator tracker;
    private final RingReader requests;
    private final RingWriter responses;
    private final EstimateLayout layout;
    private final int channels;
    private final int rowsInATurn;
    private final double[] referenceReal;
    private final double[] referenceImag;
    private Trajectory estimates;

    // The request in hand. Its samples are copied out, so that what is checked is what runs.
    private boolean answering;
    private double[] samples = {};
    private int values;
    private int finiteValues;
    private int nextValue;
    private boolean hasRawReference;
    private @Nullable TrackRequest request;

    private long sequence;
    private byte @Nullable [] unsent;
    private int unsentFrom;

    Exchange(TrackedStream stream, RingReader requests, RingWriter responses) {
        this.stream = stream;
        this.requests = requests;
        this.responses = responses;
        tracker = stream.tracker();
        channels = stream.device().channels();
        estimates = Trajectory.of(stream.device().dimension(), 1);
        layout = new EstimateLayout(estimates.entries());
        referenceReal = new double[layout.entries()];
        referenceImag = new double[layout.entries()];
        if (layout.rowsIn(responses.longest()) < 1) {
            throw Status.FAILED_PRECONDITION
                    .withDescription("an estimate of device " + stream.device().name() + " takes "
                            + layout.length(1, true) + " bytes, but the response ring's records hold "
                            + responses.longest() + "; make the ring larger")
                    .asRuntimeException();
        }
        long rows = Math.min(
                TURN_WORK / Math.max(1, tracker.workInAStep()),
                layout.rowsIn(Math.min(TURN_BYTES, responses.longest())));
        // A power of two fills the tracker's blocks.
        rowsInATurn = Integer.highestOneBit((int) Math.max(1, rows));
    }

    /** Sends the stream's info, and takes up the rest of the request that had the setup. */
    void greet(@Nullable Packed<TrackRequest> first) {
        unsent = TrackResponse.newBuilder().setInfo(stream.info()).build().toByteArray();
        if (first != null) {
            takeUp(first);
        }
    }

    /** Whether a request is not yet answered in full. */
    boolean isBusy() {
        return answering || unsent != null;
    }

    void queueCheckpoint() {
        unsent = TrackResponse.newBuilder()
                .setCheckpoint(stream.checkpoint(sequence))
                .build()
                .toByteArray();
    }

    /** Returns whether anything was done. */
    boolean turn() {
        if (unsent != null) {
            return send(unsent);
        }
        if (answering) {
            return answer();
        }
        int kind = requests.peek();
        if (kind == Kind.NONE) {
            return false;
        }
        if (kind == Kind.SAMPLES) {
            readSamples();
            answer();
        } else {
            readOther(kind);
        }
        return true;
    }

    private boolean send(byte[] message) {
        int before = unsentFrom;
        int next = responses.write(Kind.PROTO, message, before);
        unsent = next < 0 ? null : message;
        unsentFrom = Math.max(0, next);
        return next != before;
    }

    private void readSamples() {
        int count = requests.getInt(0);
        int referenceCount = requests.getInt(Integer.BYTES);
        if ((count | referenceCount) < 0
                || requests.length() != Kind.SAMPLES_HEAD + Double.BYTES * ((long) count + referenceCount)) {
            throw requests.corrupt("has " + requests.length() + " bytes, but counts " + count + " values and "
                    + referenceCount + " of a reference");
        }
        if (samples.length < count) {
            samples = new double[count];
        }
        requests.getDoubles(Kind.SAMPLES_HEAD, samples, count);
        int entries = layout.entries();
        hasRawReference = referenceCount == 2 * entries && stream.live().isWatched();
        if (hasRawReference) {
            requests.getDoubles(Kind.SAMPLES_HEAD + Double.BYTES * count, referenceReal, entries);
            requests.getDoubles(Kind.SAMPLES_HEAD + Double.BYTES * (count + entries), referenceImag, entries);
        }
        requests.release();
        stream.rows(count);
        startAnswering(count);
    }

    private void readOther(int kind) {
        if (kind == Kind.MARK) {
            String label = new String(requests.message(), UTF_8);
            requests.release();
            stream.mark(Mark.newBuilder().setLabel(label).build());
            return;
        }
        if (kind != Kind.TEXT && kind != Kind.PROTO) {
            throw requests.unexpected(kind);
        }
        Packed<TrackRequest> message;
        try {
            message = readRequest(requests, kind);
        } catch (InvalidInputException e) {
            throw stream.atNextStep(String.valueOf(e.getMessage()));
        }
        if (message.rest().hasSetup()) {
            throw stream.lateSetup();
        }
        takeUp(message);
    }

    /** Takes a TEXT or PROTO record from the ring. */
    static Packed<TrackRequest> readRequest(RingReader requests, int kind) {
        byte[] message = requests.message();
        requests.release();
        try {
            byte[] wire = kind == Kind.PROTO
                    ? message
                    : TextFormat.parse(new String(message, UTF_8), TrackRequest.class)
                            .toByteArray();
            return PackedCodec.REQUESTS.decode(wire, wire.length);
        } catch (IOException e) {
            throw new InvalidInputException(
                    "a " + (kind == Kind.PROTO ? "PROTO" : "TEXT") + " record is no TrackRequest: " + e.getMessage());
        }
    }

    private void takeUp(Packed<TrackRequest> message) {
        double[] given = message.arrays()[0];
        stream.rows(given.length);
        stream.begin(message.rest());
        request = message.rest();
        samples = given.length == 0 ? samples : given;
        hasRawReference = false;
        startAnswering(given.length);
    }

    private void startAnswering(int count) {
        answering = true;
        values = count;
        finiteValues = TrackedStream.finite(samples, count);
        nextValue = 0;
    }

    private boolean answer() {
        int rows = Math.min(rowsInATurn, (finiteValues - nextValue) / channels);
        if (rows > 0) {
            if (!responses.claim(layout.length(rows, true))) {
                return false;
            }
            run(rows);
        } else if (finiteValues < values) {
            throw stream.notFinite(samples, finiteValues);
        }
        if (nextValue == values) {
            answering = false;
            if (request != null) {
                finish(request);
            }
        }
        return true;
    }

    private void run(int rows) {
        if (estimates.capacity() < rows) {
            estimates = Trajectory.of(stream.device().dimension(), rowsInATurn);
        }
        long start = System.nanoTime();
        int at = nextValue;
        long firstStep = tracker.steps() + 1;
        tracker.run(samples, at, rows, estimates);
        int outOfRange = publish(firstStep, rows);
        // The client already has its answer, so none of this adds to its wait.
        nextValue += rows * channels;
        long nanos = System.nanoTime() - start;
        stream.report(samples, at, estimates, rows, outOfRange, nanos, nextValue == values ? reference() : null);
    }

    /** Gives the count of rows that were out of range. */
    private int publish(long firstStep, int rows) {
        boolean[] outOfRange = estimates.outOfRange();
        boolean[] pastHorizon = estimates.pastHorizon();
        int outside = 0;
        boolean past = false;
        for (int row = 0; row < rows; row++) {
            outside += outOfRange[row] ? 1 : 0;
            past |= pastHorizon[row];
        }
        int any = flags(outside > 0, past);
        int entries = layout.entries();
        for (int row = 0; row < rows && any != 0; row++) {
            responses.putByte(layout.flags(rows) + row, flags(outOfRange[row], pastHorizon[row]));
        }
        // Last to first: the client is watching the first cache line, and each look takes it back.
        responses.putDoubles(layout.errors(rows), estimates.errors(), 0, rows);
        responses.putDoubles(layout.imag(rows), estimates.imag(), 0, rows * entries);
        responses.putDoubles(layout.real(rows), estimates.real(), 0, rows * entries);
        responses.putDoubles(EstimateLayout.XI, estimates.xi(), 0, rows * (entries - 1));
        responses.putInt(EstimateLayout.ANY_FLAGS, any);
        responses.putInt(EstimateLayout.ROWS, rows);
        responses.putLong(EstimateLayout.FIRST_STEP, firstStep);
        responses.publish(Kind.ESTIMATES, layout.length(rows, any != 0));
        return outside;
    }

    private static int flags(boolean outOfRange, boolean pastHorizon) {
        return (outOfRange ? EstimateLayout.OUT_OF_RANGE : 0) | (pastHorizon ? EstimateLayout.PAST_HORIZON : 0);
    }

    private @Nullable ComplexMatrix reference() {
        if (request != null) {
            return stream.reference(request);
        }
        int entries = layout.entries();
        return hasRawReference
                        && TrackedStream.finite(referenceReal, entries) == entries
                        && TrackedStream.finite(referenceImag, entries) == entries
                ? ComplexMatrix.of(referenceReal, referenceImag)
                : null;
    }

    private void finish(TrackRequest answered) {
        request = null;
        sequence = answered.getSequence();
        if (answered.getCheckpoint()) {
            queueCheckpoint();
        }
    }
}
