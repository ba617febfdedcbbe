package io.echogate.ring;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;

/**
 * One end of a queue of records between two processes. It belongs to one thread at a time.
 *
 * <p>The reader watches the next record's own first word, and not a counter, so a short message crosses between cores as one
 * cache line. For that, the writer zeroes the word after a record before it publishes the record.
 */
abstract class Ring {
    static final VarHandle WORD = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    static final int LINE = 64;
    static final int HEAD = Long.BYTES;

    final ByteBuffer bytes;
    final DoubleBuffer doubles;
    final String name;
    final int capacity;

    /** Where in the file the reader keeps its position. */
    final int counter;

    private final int start;

    /** The bytes that this end has passed, over all laps. */
    long position;

    /** The records that it has passed. */
    int records;

    Ring(ByteBuffer bytes, String name, int start, int capacity, int counter) {
        this.bytes = bytes;
        this.name = name;
        this.start = start;
        this.capacity = capacity;
        this.counter = counter;
        doubles = bytes.asDoubleBuffer();
    }

    /** A record takes less than half of the ring, so that an empty ring has room for it wherever the position is. */
    final int mostBody() {
        return capacity / 2 - LINE - HEAD;
    }

    final int index(long at) {
        return start + (int) (at & (capacity - 1));
    }

    final int leftInLap() {
        return capacity - (int) (position & (capacity - 1));
    }

    static int span(int length) {
        return (HEAD + length + LINE - 1) & -LINE;
    }
}
