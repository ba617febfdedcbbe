package io.echogate.ring;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The mapped contents of one stream's file: a header, the request ring, the response ring, and a closing word. */
public final class StreamFile {
    public static final int VERSION = 1;

    /** The values of the header's state, which only the server writes. */
    public static final int WAITING = 0;

    public static final int TAKEN = 1;
    public static final int RUNNING = 2;
    public static final int ENDED = 3;

    /** "ECHOGATE" in ASCII. */
    private static final long MAGIC = 0x455441474F484345L;

    /** "ECHO-END". It differs from the magic, since a load that faults may give the value of the load before it. */
    private static final long CLOSING_WORD = 0x444E452D4F484345L;

    private static final int LEAST_RING = 4 << 10;
    private static final int MOST_RING = 16 << 20;

    private static final int VERSION_AT = 8;
    private static final int REQUEST_BYTES_AT = 16;
    private static final int RESPONSE_BYTES_AT = 20;
    private static final int SERVER_ID_AT = 24;
    private static final int LEFT_AT = 32;
    private static final int STATE_AT = 64;
    private static final int CODE_AT = 72;
    private static final int STREAM_ID_AT = 80;
    private static final int CHANNELS_AT = 88;
    private static final int DIMENSION_AT = 92;
    private static final int DELAY_AT = 96;
    private static final int SOURCE_AT = 100;
    private static final int REQUESTS_READ_AT = 128;
    private static final int RESPONSES_READ_AT = 256;
    private static final int REASON_AT = 1024;
    private static final int HEADER = 4096;

    private final ByteBuffer bytes;
    private final int requestBytes;
    private final int responseBytes;
    private final int closingWordAt;

    private StreamFile(FileChannel file, int requestBytes, int responseBytes) throws IOException {
        this.requestBytes = requestBytes;
        this.responseBytes = responseBytes;
        closingWordAt = HEADER + requestBytes + responseBytes;
        bytes = file.map(FileChannel.MapMode.READ_WRITE, 0, closingWordAt + Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Fills an empty file. Every byte is written, so a full file system shows now, and not as a fault in mid-stream. */
    public static StreamFile create(FileChannel file, int requestBytes, int responseBytes, long serverId)
            throws IOException {
        ByteBuffer header = buffer(HEADER)
                .putLong(0, MAGIC)
                .putInt(VERSION_AT, VERSION)
                .putInt(REQUEST_BYTES_AT, requestBytes)
                .putInt(RESPONSE_BYTES_AT, responseBytes)
                .putLong(SERVER_ID_AT, serverId);
        write(file, header, 0);
        int end = HEADER + requestBytes + responseBytes;
        ByteBuffer zeros = buffer(16 * LEAST_RING);
        for (int at = HEADER; at < end; at += zeros.capacity()) {
            write(file, zeros.clear().limit(Math.min(zeros.capacity(), end - at)), at);
        }
        write(file, buffer(Long.BYTES).putLong(0, CLOSING_WORD), end);
        return new StreamFile(file, requestBytes, responseBytes);
    }

    /** Maps a client's file for the server with this id, or refuses it with a status. */
    public static StreamFile take(FileChannel file, long serverId) throws IOException {
        ByteBuffer header = buffer(REQUESTS_READ_AT);
        if (file.read(header, 0) < header.capacity() || header.getLong(0) != MAGIC) {
            throw corrupt("it does not begin with a header");
        }
        if (header.getInt(VERSION_AT) != VERSION) {
            throw refusal("the stream's file has layout version " + header.getInt(VERSION_AT)
                    + ", but this server reads version " + VERSION);
        }
        if (header.getLong(STATE_AT) != WAITING) {
            throw Status.UNAVAILABLE
                    .withDescription("the server that had this stream has died")
                    .asRuntimeException();
        }
        if (header.getLong(SERVER_ID_AT) != 0 && header.getLong(SERVER_ID_AT) != serverId) {
            throw refusal("another server has this folder; shared memory reaches only a server on the same host");
        }
        int requestBytes = ringSize(header.getInt(REQUEST_BYTES_AT));
        int responseBytes = ringSize(header.getInt(RESPONSE_BYTES_AT));
        long size = (long) HEADER + requestBytes + responseBytes + Long.BYTES;
        if (file.size() != size) {
            throw corrupt("it has " + file.size() + " bytes, but its header makes that " + size);
        }
        write(file, buffer(Long.BYTES).putLong(0, TAKEN), STATE_AT);
        return new StreamFile(file, requestBytes, responseBytes);
    }

    private static int ringSize(int size) {
        if (size < LEAST_RING || size > MOST_RING || Integer.bitCount(size) != 1) {
            throw refusal("a ring has " + Integer.toUnsignedString(size) + " bytes, but needs a power of two from "
                    + LEAST_RING + " to " + MOST_RING);
        }
        return size;
    }

    /** Tells the client why its stream ended. It does without the mapping, which a damaged file may no longer back. */
    public static void end(FileChannel file, Status status) throws IOException {
        byte[] reason = (status.getDescription() == null ? "" : status.getDescription()).getBytes(UTF_8);
        ByteBuffer room = buffer(HEADER - REASON_AT);
        write(file, room.put(0, reason, 0, Math.min(reason.length, room.capacity() - 1)), REASON_AT);
        write(file, buffer(Integer.BYTES).putInt(0, status.getCode().value()), CODE_AT);
        VarHandle.fullFence();
        write(file, buffer(Long.BYTES).putLong(0, ENDED), STATE_AT);
    }

    private static ByteBuffer buffer(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static void write(FileChannel file, ByteBuffer contents, long at) throws IOException {
        while (contents.hasRemaining()) {
            file.write(contents, at + contents.position());
        }
    }

    public RingWriter requestWriter() {
        return new RingWriter(bytes, "request", HEADER, requestBytes, REQUESTS_READ_AT);
    }

    public RingReader requestReader(int mostMessage) {
        return new RingReader(bytes, "request", HEADER, requestBytes, REQUESTS_READ_AT, mostMessage);
    }

    public RingWriter responseWriter() {
        return new RingWriter(bytes, "response", HEADER + requestBytes, responseBytes, RESPONSES_READ_AT);
    }

    public RingReader responseReader(int mostMessage) {
        return new RingReader(bytes, "response", HEADER + requestBytes, responseBytes, RESPONSES_READ_AT, mostMessage);
    }

    /**
     * Does some work on the contents, and refuses a file that was overwritten or cut short, which a ring alone could take for
     * silence. See {@link MappingFaults} for the latter.
     */
    public <T extends @Nullable Object> T guarded(Supplier<T> work) {
        try {
            try {
                checkIntact();
                T result = work.get();
                checkIntact();
                return result;
            } catch (RuntimeException e) {
                boolean intact = isIntact();
                MappingFaults.raise();
                throw intact ? e : damaged();
            }
        } catch (InternalError fault) {
            throw damaged();
        }
    }

    private void checkIntact() {
        if (!isIntact()) {
            throw damaged();
        }
    }

    private boolean isIntact() {
        return (long) Ring.WORD.getAcquire(bytes, 0) == MAGIC
                && (long) Ring.WORD.getAcquire(bytes, closingWordAt) == CLOSING_WORD;
    }

    private static StatusRuntimeException damaged() {
        return corrupt("it was overwritten or cut short");
    }

    public int state() {
        long state = (long) Ring.WORD.getAcquire(bytes, STATE_AT);
        if (state < WAITING || state > ENDED) {
            throw corrupt("its state is " + state);
        }
        return (int) state;
    }

    /** The source is 0 for a reservoir, 1 for integration, and 2 for a reservoir's lines before an integrated chip. */
    public void setRunning(long streamId, int channels, int dimension, int delay, int source) {
        bytes.putLong(STREAM_ID_AT, streamId)
                .putInt(CHANNELS_AT, channels)
                .putInt(DIMENSION_AT, dimension)
                .putInt(DELAY_AT, delay)
                .putInt(SOURCE_AT, source);
        Ring.WORD.setRelease(bytes, STATE_AT, (long) RUNNING);
    }

    public int channels() {
        return bytes.getInt(CHANNELS_AT);
    }

    public int dimension() {
        return bytes.getInt(DIMENSION_AT);
    }

    /** Why the stream ended, once it has. */
    public Status ending() {
        byte[] reason = new byte[HEADER - REASON_AT];
        bytes.get(REASON_AT, reason);
        int length = 0;
        while (length < reason.length && reason[length] != 0) {
            length++;
        }
        return Status.fromCodeValue(bytes.getInt(CODE_AT)).withDescription(new String(reason, 0, length, UTF_8));
    }

    public void leave() {
        Ring.WORD.setRelease(bytes, LEFT_AT, 1L);
    }

    /** Whether the file is whole and its client has not left. */
    public boolean isInUse() {
        return isIntact() && (long) Ring.WORD.getAcquire(bytes, LEFT_AT) == 0;
    }

    public boolean clientHasLeft() {
        long left = (long) Ring.WORD.getAcquire(bytes, LEFT_AT);
        if (left != 0 && left != 1) {
            throw corrupt("its header's 'left' is " + left);
        }
        return left == 1;
    }

    public static StatusRuntimeException corrupt(String fault) {
        return Status.DATA_LOSS
                .withDescription("the stream's shared-memory file is corrupt: " + fault)
                .asRuntimeException();
    }

    private static StatusRuntimeException refusal(String reason) {
        return Status.FAILED_PRECONDITION.withDescription(reason).asRuntimeException();
    }
}
