package io.echogate.ring;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The reading end of a ring: peek at a record, get its body, and release it. Offsets count from the body's start. Nothing in
 * the ring is trusted.
 */
public final class RingReader extends Ring {
    private final int mostMessage;
    private @Nullable ByteArrayOutputStream parts;
    private int body;
    private int length;

    RingReader(ByteBuffer bytes, String name, int start, int capacity, int counter, int mostMessage) {
        super(bytes, name, start, capacity, counter);
        this.mostMessage = mostMessage;
    }

    /** The kind of the next record, or {@link Kind#NONE}. It stays the next until it is released. */
    public int peek() {
        long head = (long) WORD.getAcquire(bytes, index(position));
        return head == 0 ? Kind.NONE : open(head);
    }

    private int open(long head) {
        int kind = (char) (head >>> 32);
        length = (int) head;
        body = index(position) + HEAD;
        if ((char) (head >>> 48) != (char) records) {
            throw corrupt("has the number " + (head >>> 48));
        }
        if (length < 0 || length > mostBody() || span(length) > leftInLap()) {
            throw corrupt("has the length " + Integer.toUnsignedString(length) + ", which does not fit");
        }
        if (kind == Kind.WRAP && leftInLap() < capacity) {
            pass(leftInLap());
            return peek();
        }
        if (kind == Kind.PART) {
            gather();
            release();
            return Kind.NONE;
        }
        if (kind <= Kind.PART || (parts != null && kind != Kind.TEXT && kind != Kind.PROTO)) {
            throw unexpected(kind);
        }
        return kind;
    }

    /** {@link #peek} takes in one part of a long message at a time, so it may find no kind in a ring that is not empty. */
    public boolean isEmpty() {
        return (long) WORD.getAcquire(bytes, index(position)) == 0;
    }

    public int length() {
        return length;
    }

    public int getInt(int offset) {
        return bytes.getInt(body + offset);
    }

    public long getLong(int offset) {
        return bytes.getLong(body + offset);
    }

    public int getByte(int offset) {
        return bytes.get(body + offset);
    }

    public void getDoubles(int offset, double[] target, int count) {
        doubles.get((body + offset) / Double.BYTES, target, 0, count);
    }

    /** The record's body, after any parts that came before it. */
    public byte[] message() {
        if (parts == null) {
            return copy();
        }
        byte[] whole = gather().toByteArray();
        parts = null;
        return whole;
    }

    private byte[] copy() {
        byte[] copy = new byte[length];
        bytes.get(body, copy);
        return copy;
    }

    private ByteArrayOutputStream gather() {
        ByteArrayOutputStream gathered = parts == null ? new ByteArrayOutputStream() : parts;
        if (length > mostMessage - gathered.size()) {
            throw Status.RESOURCE_EXHAUSTED
                    .withDescription("a " + name + " is longer than the limit of " + mostMessage + " bytes")
                    .asRuntimeException();
        }
        gathered.writeBytes(copy());
        parts = gathered;
        return gathered;
    }

    /** Overwrites the record's body, which was a secret. */
    public void wipe() {
        bytes.put(body, new byte[length]);
    }

    public void release() {
        pass(span(length));
    }

    private void pass(int span) {
        position += span;
        records++;
        WORD.setRelease(bytes, counter, position);
    }

    public StatusRuntimeException unexpected(int kind) {
        return corrupt("is of kind " + kind + ", which does not belong there");
    }

    /** The error for a fault in the present record. */
    public StatusRuntimeException corrupt(String fault) {
        return StreamFile.corrupt("record " + Integer.toUnsignedString(records) + " of the " + name + " ring " + fault);
    }
}
