package io.echogate.ring;

import java.nio.ByteBuffer;

/** The writing end of a ring: claim a record, put its body, and publish it. Offsets count from the body's start. */
public final class RingWriter extends Ring {
    /** The reader's position when it was last looked at. */
    private long read;

    private int body;
    private int length;

    RingWriter(ByteBuffer bytes, String name, int start, int capacity, int counter) {
        super(bytes, name, start, capacity, counter);
    }

    /** The longest body of a record. */
    public int longest() {
        return mostBody();
    }

    /** Makes room for a body of up to this length, or returns false if the reader has yet to free it. */
    public boolean claim(int most) {
        int span = span(most);
        int skipped = span > leftInLap() ? leftInLap() : 0;
        long end = position + skipped + span + LINE;
        if (end - read > capacity && end - lookAtReader() > capacity) {
            return false;
        }
        if (skipped > 0) {
            publish(Kind.WRAP, 0, skipped);
        }
        body = index(position) + HEAD;
        length = most;
        return true;
    }

    private long lookAtReader() {
        long now = (long) WORD.getAcquire(bytes, counter);
        if (now < read || now > position || now % LINE != 0) {
            throw StreamFile.corrupt(
                    "the reader of the " + name + " ring claims byte " + now + " of the " + position + " written");
        }
        read = now;
        return now;
    }

    public void putInt(int offset, int value) {
        bytes.putInt(body + offset, value);
    }

    public void putLong(int offset, long value) {
        bytes.putLong(body + offset, value);
    }

    public void putByte(int offset, int value) {
        bytes.put(body + offset, (byte) value);
    }

    public void putDouble(int offset, double value) {
        bytes.putDouble(body + offset, value);
    }

    public void putDoubles(int offset, double[] values, int from, int count) {
        doubles.put((body + offset) / Double.BYTES, values, from, count);
    }

    /** Publishes the claimed record at its full length. */
    public void publish(int kind) {
        publish(kind, length);
    }

    /** Publishes the claimed record at a length that is no greater than the claim. */
    public void publish(int kind, int used) {
        publish(kind, used, span(used));
    }

    private void publish(int kind, int used, int span) {
        bytes.putLong(index(position + span), 0);
        WORD.setRelease(bytes, index(position), used | (long) kind << 32 | (long) records << 48);
        position += span;
        records++;
    }

    /**
     * Writes as much of a message of any length as there is room for.
     *
     * @param from what the last call gave for this message, or 0
     * @return where to go on from, or −1 once all of it is written
     */
    public int write(int kind, byte[] message, int from) {
        for (int at = from; ; at += length) {
            if (!claim(Math.min(message.length - at, mostBody()))) {
                return at;
            }
            bytes.put(body, message, at, length);
            if (at + length == message.length) {
                publish(kind);
                return -1;
            }
            publish(Kind.PART);
        }
    }
}
