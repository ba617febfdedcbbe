package io.echogate.client;

import com.google.protobuf.InvalidProtocolBufferException;
import io.echogate.ring.EstimateLayout;
import io.echogate.ring.Kind;
import io.echogate.ring.RingReader;
import io.echogate.ring.StreamFile;
import io.echogate.v1.Checkpoint;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackResponse;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a server says through a stream's file: its records, and how the stream ended. Nothing here waits. */
final class SharedResponses {
    private static final int MOST_MESSAGE = 64 << 20;

    private final OfferedFile file;
    private final StreamFile contents;
    private final RingReader ring;
    private final Supplier<@Nullable EstimateArrays> next = this::next;

    private @Nullable TrackInfo info;
    private EstimateLayout layout = new EstimateLayout(0);
    private int channels;
    private boolean taken;
    private Checkpoint checkpoint = Checkpoint.getDefaultInstance();

    /** The step of the last estimate, or −1 before the first, which a resumed stream does not number 1. */
    private long lastStep = -1;

    private @Nullable Status ending;
    private boolean endedByServer;

    SharedResponses(OfferedFile file) {
        this.file = file;
        contents = file.contents;
        ring = contents.responseReader(MOST_MESSAGE);
    }

    @Nullable
    TrackInfo info() {
        return info;
    }

    int channels() {
        return channels;
    }

    /** The latest, or an empty one. */
    Checkpoint checkpoint() {
        return checkpoint;
    }

    boolean endedWithCheckpoint() {
        return endedByServer
                && ending != null
                && ending.getCode() == Status.Code.UNAVAILABLE
                && !checkpoint.getState().isEmpty()
                && checkpoint.getStep() >= lastStep;
    }

    /** The next estimates, if they have come. Throws the stream's ending once there is nothing before it. */
    @Nullable
    EstimateArrays poll() {
        if (ending == null) {
            try {
                return contents.guarded(next);
            } catch (StatusRuntimeException e) {
                ending = e.getStatus();
            }
        }
        throw ending.asRuntimeException();
    }

    private @Nullable EstimateArrays next() {
        // In this order, so that whatever the server wrote before its end is seen first.
        Status loss = file.loss();
        int state = contents.state();
        if (!taken && (state == StreamFile.TAKEN || state == StreamFile.RUNNING)) {
            taken = true;
            file.markTaken();
        }
        int kind = ring.peek();
        while (kind == Kind.PROTO) {
            readMessage();
            kind = ring.peek();
        }
        if (kind == Kind.ESTIMATES && info != null) {
            return readEstimates();
        }
        if (kind != Kind.NONE) {
            throw ring.unexpected(kind);
        }
        if (state == StreamFile.ENDED && ring.isEmpty()) {
            endedByServer = true;
            Status given = contents.ending();
            throw (given.isOk() ? Status.CANCELLED.withDescription("the server ended the stream") : given)
                    .asRuntimeException();
        }
        if (loss != null && ring.isEmpty()) {
            throw loss.withDescription(loss.getDescription() + (lastStep < 0 ? "" : " after step " + lastStep))
                    .asRuntimeException();
        }
        return null;
    }

    private void readMessage() {
        TrackResponse response;
        try {
            response = TrackResponse.parseFrom(ring.message());
        } catch (InvalidProtocolBufferException e) {
            throw ring.corrupt("is no TrackResponse");
        }
        if (response.hasInfo()) {
            channels = contents.channels();
            layout = new EstimateLayout(contents.dimension() * contents.dimension());
            if (channels < 1 || layout.entries() < 1) {
                throw StreamFile.corrupt("its header describes no device");
            }
            info = response.getInfo();
        }
        if (response.hasCheckpoint()) {
            checkpoint = response.getCheckpoint();
        }
        ring.release();
    }

    private EstimateArrays readEstimates() {
        long firstStep = ring.getLong(EstimateLayout.FIRST_STEP);
        int rows = ring.getInt(EstimateLayout.ROWS);
        boolean flagged = ring.getInt(EstimateLayout.ANY_FLAGS) != 0;
        if (rows < 1
                || rows > ring.length()
                || ring.length() != layout.length(rows, flagged)
                || (lastStep >= 0 && firstStep != lastStep + 1)) {
            throw ring.corrupt("does not hold the next estimates");
        }
        int entries = layout.entries();
        double[][] arrays = {
            doubles(EstimateLayout.XI, rows * (entries - 1)),
            doubles(layout.real(rows), rows * entries),
            doubles(layout.imag(rows), rows * entries),
            doubles(layout.errors(rows), rows)
        };
        EstimateArrays estimates = new EstimateArrays(
                firstStep,
                rows,
                arrays,
                flagged ? rowsWith(EstimateLayout.OUT_OF_RANGE, rows) : List.of(),
                flagged ? rowsWith(EstimateLayout.PAST_HORIZON, rows) : List.of());
        ring.release();
        lastStep = firstStep + rows - 1;
        return estimates;
    }

    private double[] doubles(int offset, int count) {
        double[] values = new double[count];
        ring.getDoubles(offset, values, count);
        return values;
    }

    private List<Integer> rowsWith(int flag, int rows) {
        List<Integer> found = new ArrayList<>();
        for (int row = 0; row < rows; row++) {
            if ((ring.getByte(layout.flags(rows) + row) & flag) != 0) {
                found.add(row);
            }
        }
        return List.copyOf(found);
    }

    /** Tells the server that the client has gone, and returns whether a live one still counts the stream as open. */
    boolean leave() {
        try {
            return contents.guarded(() -> {
                contents.leave();
                int state = contents.state();
                return file.loss() == null && (state == StreamFile.TAKEN || state == StreamFile.RUNNING);
            });
        } catch (StatusRuntimeException corrupt) {
            return false;
        }
    }
}
