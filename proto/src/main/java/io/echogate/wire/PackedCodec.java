package io.echogate.wire;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import io.echogate.v1.Estimates;
import io.echogate.v1.Samples;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the packed doubles in one part of a message by bulk copies. Generated code takes them a byte at a time,
 * which costs more than tracking them. Internal to Echogate.
 */
public final class PackedCodec<M extends Message> {
    public static final PackedCodec<TrackRequest> REQUESTS = new PackedCodec<>(
            TrackRequest.class,
            TrackRequest.getDefaultInstance(),
            TrackRequest.SAMPLES_FIELD_NUMBER,
            Samples.VALUES_FIELD_NUMBER);
    public static final PackedCodec<TrackResponse> RESPONSES = new PackedCodec<>(
            TrackResponse.class,
            TrackResponse.getDefaultInstance(),
            TrackResponse.ESTIMATES_FIELD_NUMBER,
            Estimates.XI_FIELD_NUMBER,
            Estimates.UNITARY_REAL_FIELD_NUMBER,
            Estimates.UNITARY_IMAG_FIELD_NUMBER,
            Estimates.ERROR_ESTIMATE_FIELD_NUMBER);

    private static final double[] NONE = {};

    private final Class<M> type;
    private final M empty;
    private final int part;

    /** In rising order. */
    private final int[] fields;

    private PackedCodec(Class<M> type, M empty, int part, int... fields) {
        this.type = type;
        this.empty = empty;
        this.part = part;
        this.fields = fields;
    }

    /** The wire form of a message from its fields outside the part, the part's other fields, and the first values of each array. */
    public byte[] encode(M outside, byte[] inside, double[][] arrays, int... counts) {
        int size = inside.length;
        for (int count : counts) {
            size += fieldSize(Double.BYTES * count);
        }
        ByteBuffer out = ByteBuffer.allocate(fieldSize(size) + outside.getSerializedSize())
                .order(ByteOrder.LITTLE_ENDIAN);
        begin(out, part, size).put(inside);
        for (int i = 0; i < fields.length; i++) {
            begin(out, fields[i], Double.BYTES * counts[i]).asDoubleBuffer().put(arrays[i], 0, counts[i]);
            out.position(out.position() + Double.BYTES * counts[i]);
        }
        return out.put(outside.toByteArray()).array();
    }

    private static int fieldSize(int bytes) {
        return 1 + CodedOutputStream.computeUInt32SizeNoTag(bytes) + bytes;
    }

    /** The one-byte tag of a length-delimited field, and its length as a varint. */
    private static ByteBuffer begin(ByteBuffer out, int field, int bytes) {
        out.put((byte) tag(field));
        int left = bytes;
        for (; left >= 0x80; left >>>= 7) {
            out.put((byte) (left | 0x80));
        }
        return out.put((byte) left);
    }

    private static int tag(int field) {
        return field << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    }

    /** Reads any form that the generated parser reads, from the first bytes. It keeps no hold on them. */
    public Packed<M> decode(byte[] bytes, int length) throws IOException {
        Packed<M> usual;
        try {
            usual = decodeUsual(bytes, length);
        } catch (InvalidProtocolBufferException e) {
            // The generated parser is the judge of what is damaged.
            usual = null;
        }
        return usual != null ? usual : decodeAnyForm(bytes, length);
    }

    private Packed<M> decodeAnyForm(byte[] bytes, int length) throws IOException {
        Message.Builder rest = empty.newBuilderForType().mergeFrom(bytes, 0, length);
        FieldDescriptor partField = rest.getDescriptorForType().findFieldByNumber(part);
        double[][] arrays = noArrays();
        if (rest.hasField(partField)) {
            Message.Builder inside = rest.getFieldBuilder(partField);
            for (int i = 0; i < fields.length; i++) {
                FieldDescriptor field = partField.getMessageType().findFieldByNumber(fields[i]);
                arrays[i] = ((List<?>) inside.getField(field))
                        .stream().mapToDouble(Double.class::cast).toArray();
                inside.clearField(field);
            }
        }
        return new Packed<>(type.cast(rest.build()), arrays);
    }

    private double[][] noArrays() {
        double[][] arrays = new double[fields.length][];
        Arrays.fill(arrays, NONE);
        return arrays;
    }

    /** Null unless each array comes in one packed run at most. */
    private @Nullable Packed<M> decodeUsual(byte[] bytes, int length) throws IOException {
        double[][] arrays = noArrays();
        Message.Builder rest = empty.newBuilderForType();
        CodedInputStream in = CodedInputStream.newInstance(bytes, 0, length);
        int unread = 0;
        while (!in.isAtEnd()) {
            int start = in.getTotalBytesRead();
            int tag = in.readTag();
            if (tag != tag(part)) {
                in.skipField(tag);
                continue;
            }
            rest.mergeFrom(bytes, unread, start - unread);
            int limit = in.pushLimit(in.readRawVarint32());
            ByteArrayOutputStream others = new ByteArrayOutputStream();
            if (!readPart(bytes, in, arrays, others)) {
                return null;
            }
            in.popLimit(limit);
            rest.mergeFrom(begin(ByteBuffer.allocate(fieldSize(others.size())), part, others.size())
                    .put(others.toByteArray())
                    .array());
            unread = in.getTotalBytesRead();
        }
        return new Packed<>(
                type.cast(rest.mergeFrom(bytes, unread, length - unread).build()), arrays);
    }

    private boolean readPart(byte[] bytes, CodedInputStream in, double[][] arrays, ByteArrayOutputStream others)
            throws IOException {
        while (!in.isAtEnd()) {
            int start = in.getTotalBytesRead();
            int tag = in.readTag();
            int array = Arrays.binarySearch(fields, WireFormat.getTagFieldNumber(tag));
            if (array < 0) {
                in.skipField(tag);
                others.write(bytes, start, in.getTotalBytesRead() - start);
                continue;
            }
            if (tag != tag(fields[array]) || arrays[array].length > 0) {
                return false;
            }
            int size = in.readRawVarint32();
            in.skipRawBytes(size);
            if (size % Double.BYTES != 0) {
                return false;
            }
            arrays[array] = new double[size / Double.BYTES];
            ByteBuffer.wrap(bytes, in.getTotalBytesRead() - size, size)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer()
                    .get(arrays[array]);
        }
        return true;
    }
}
