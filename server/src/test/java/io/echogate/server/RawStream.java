package io.echogate.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.grpc.Status;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.UUID;

/** A client written from docs/shared-memory.md alone, with none of the product's constants. It never wraps its rings. */
final class RawStream implements AutoCloseable {
    static final int TOKEN = 3;
    static final int TEXT = 4;
    static final int PROTO = 5;
    static final int MARK = 6;
    static final int SAMPLES = 7;
    static final int ESTIMATES = 8;
    static final int RING = 1 << 14;

    final ByteBuffer bytes;
    final FileChannel file;
    Path name;

    private int written;
    private int read;
    private long records;

    RawStream(Path folder) throws IOException {
        name = folder.resolve("echogate-" + UUID.randomUUID() + ".new");
        file = FileChannel.open(name, CREATE_NEW, READ, WRITE);
        Files.setPosixFilePermissions(name, PosixFilePermissions.fromString("rw-------"));
        file.lock(0, 1, false);
        bytes = file.map(FileChannel.MapMode.READ_WRITE, 0, 4096 + 2 * RING + 8).order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(0, "ECHOGATE".getBytes(UTF_8)).put(4096 + 2 * RING, "ECHO-END".getBytes(UTF_8));
        bytes.putInt(8, 1).putInt(16, RING).putInt(20, RING);
    }

    RawStream send(int kind, String text) {
        return send(kind, text.getBytes(UTF_8));
    }

    RawStream send(int kind, byte[] body) {
        bytes.put(4096 + written + 8, body);
        VarHandle.releaseFence();
        bytes.putLong(4096 + written, body.length | (long) kind << 32 | records++ << 48);
        written += (8 + body.length + 63) / 64 * 64;
        return this;
    }

    RawStream samples(int count, double... values) {
        ByteBuffer body = ByteBuffer.allocate(8 + 8 * values.length).order(ByteOrder.LITTLE_ENDIAN);
        body.putInt(count).putInt(0).asDoubleBuffer().put(values);
        return send(SAMPLES, body.array());
    }

    RawStream offer() throws IOException {
        name = Files.move(
                name, name.resolveSibling(name.getFileName().toString().replace(".new", ".ring")));
        return this;
    }

    /** The body of the next record of a kind. */
    ByteBuffer receive(int kind) {
        while (true) {
            int at = 4096 + RING + read;
            Rig.eventually(() -> bytes.getLong(at) != 0);
            read += (8 + bytes.getInt(at) + 63) / 64 * 64;
            if (bytes.getShort(at + 4) == kind) {
                return bytes.slice(at + 8, bytes.getInt(at)).order(ByteOrder.LITTLE_ENDIAN);
            }
        }
    }

    Status ending() {
        Rig.eventually(() -> bytes.getLong(64) == 3);
        String reason = UTF_8.decode(bytes.slice(1024, 3072)).toString();
        return Status.fromCodeValue(bytes.getInt(72)).withDescription(reason.substring(0, reason.indexOf(0)));
    }

    /** As a death does, it frees the lock and leaves the file. */
    @Override
    public void close() throws IOException {
        file.close();
    }
}
