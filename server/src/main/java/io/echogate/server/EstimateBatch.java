package io.echogate.server;

import com.google.protobuf.CodedOutputStream;
import io.echogate.core.forward.Tracker;
import io.echogate.v1.Estimates;
import io.echogate.v1.TrackResponse;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The estimates of some steps, collected in reused arrays and written as a TrackResponse with bulk copies. */
final class EstimateBatch {
    /** Far below a client's 4 MiB, so that hundreds of stalled streams hold little memory. */
    private static final int RESPONSE_BYTES = 192 << 10;

    final int entries;
    double[] xi = {};
    double[] real = {};
    double[] imag = {};
    double[] errors = {};
    final Estimates.Builder rest = Estimates.newBuilder();
    int rows;

    EstimateBatch(int dimension) {
        entries = dimension * dimension;
    }

    int mostRows() {
        return RESPONSE_BYTES / (3 * entries * Double.BYTES);
    }

    /** Steps the tracker through the first rows of the samples. */
    void fill(Tracker tracker, double[] samples, int count) {
        if (errors.length < count) {
            xi = new double[count * (entries - 1)];
            real = new double[count * entries];
            imag = new double[count * entries];
            errors = new double[count];
        }
        rows = count;
        rest.clear().setFirstStep(tracker.steps() + 1).setStepCount(count);
        int channels = tracker.model().device().channels();
        for (int row = 0; row < count; row++) {
            if (!tracker.step(samples, row * channels)) {
                rest.addOutOfRange(row);
            }
            if (tracker.pastHorizon()) {
                rest.addPastHorizon(row);
            }
            System.arraycopy(tracker.coordinates(), 0, xi, row * (entries - 1), entries - 1);
            tracker.writeUnitary(real, imag, row * entries);
            errors[row] = tracker.errorEstimate();
        }
    }

    /** The wire form of a response with these estimates beside its other fields. */
    byte[] encode(TrackResponse others) {
        if (rows == 0) {
            return others.toByteArray();
        }
        byte[] head = rest.build().toByteArray();
        int size = head.length
                + fieldSize(Double.BYTES * rows * (entries - 1))
                + 2 * fieldSize(Double.BYTES * rows * entries)
                + fieldSize(Double.BYTES * rows);
        ByteBuffer out = ByteBuffer.allocate(fieldSize(size) + others.getSerializedSize())
                .order(ByteOrder.LITTLE_ENDIAN);
        begin(out, TrackResponse.ESTIMATES_FIELD_NUMBER, size).put(head);
        pack(out, Estimates.XI_FIELD_NUMBER, xi, rows * (entries - 1));
        pack(out, Estimates.UNITARY_REAL_FIELD_NUMBER, real, rows * entries);
        pack(out, Estimates.UNITARY_IMAG_FIELD_NUMBER, imag, rows * entries);
        pack(out, Estimates.ERROR_ESTIMATE_FIELD_NUMBER, errors, rows);
        return out.put(others.toByteArray()).array();
    }

    private static int fieldSize(int bytes) {
        return 1 + CodedOutputStream.computeUInt32SizeNoTag(bytes) + bytes;
    }

    /** The one-byte tag of a length-delimited field, and its length as a varint. */
    private static ByteBuffer begin(ByteBuffer out, int field, int bytes) {
        out.put((byte) (field << 3 | 2));
        int left = bytes;
        for (; left >= 0x80; left >>>= 7) {
            out.put((byte) (left | 0x80));
        }
        return out.put((byte) left);
    }

    private static void pack(ByteBuffer out, int field, double[] values, int count) {
        begin(out, field, Double.BYTES * count).asDoubleBuffer().put(values, 0, count);
        out.position(out.position() + Double.BYTES * count);
    }
}
