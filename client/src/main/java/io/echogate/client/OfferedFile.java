package io.echogate.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.echogate.ring.Kind;
import io.echogate.ring.MappingFaults;
import io.echogate.ring.Presence;
import io.echogate.ring.RingWriter;
import io.echogate.ring.SharedFolder;
import io.echogate.ring.StreamFile;
import io.grpc.Status;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A stream's file as its client keeps it. A thread looks out for the server's death, even while the caller does nothing. */
final class OfferedFile implements AutoCloseable {
    /** These hold a reference and an estimate of the largest device. */
    private static final int REQUEST_BYTES = 256 << 10;

    private static final int RESPONSE_BYTES = 512 << 10;
    private static final long WATCH_MILLIS = 100;
    private static final ScheduledThreadPoolExecutor WATCH = watch();

    final StreamFile contents;
    final RingWriter requests;

    private final SharedFolder folder;
    private final Path name;
    private final FileChannel file;
    private final Future<?> watching;
    private volatile boolean taken;
    private volatile @Nullable Status loss;

    OfferedFile(Path path, long serverId, String token) {
        Path draft = null;
        FileChannel created = null;
        try {
            folder = SharedFolder.at(path);
            if (!folder.isServed()) {
                throw unserved().asRuntimeException();
            }
            draft = folder.draft();
            created = SharedFolder.create(draft);
            if (!Presence.CLIENT.declare(created)) {
                throw new IOException("its new file is locked");
            }
            contents = StreamFile.create(created, REQUEST_BYTES, RESPONSE_BYTES, serverId);
            requests = contents.requestWriter();
            requests.write(Kind.TOKEN, token.getBytes(UTF_8), 0);
            name = Files.move(draft, SharedFolder.offered(draft), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            discard(draft, created);
            throw Status.FAILED_PRECONDITION
                    .withDescription("cannot use " + path + " for shared memory: " + SharedFolder.reason(e))
                    .withCause(e)
                    .asRuntimeException();
        }
        file = created;
        watching = WATCH.scheduleWithFixedDelay(this::lookOut, WATCH_MILLIS, WATCH_MILLIS, TimeUnit.MILLISECONDS);
    }

    private static ScheduledThreadPoolExecutor watch() {
        var watch = new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("echogate-client-shm", true));
        watch.setRemoveOnCancelPolicy(true);
        watch.setKeepAliveTime(1, TimeUnit.SECONDS);
        watch.allowCoreThreadTimeOut(true);
        return watch;
    }

    private Status unserved() {
        return Status.UNAVAILABLE.withDescription(
                "no server is using " + folder.path() + "; start one with 'echogate serve --shm PATH'");
    }

    /** The server now holds its lock on this file, which no later server on the folder will. */
    void markTaken() {
        taken = true;
    }

    /** Null while the server lives. */
    @Nullable
    Status loss() {
        return loss;
    }

    private synchronized void lookOut() {
        if (loss != null || !file.isOpen()) {
            return;
        }
        try {
            boolean known = taken;
            if (known ? Presence.SERVER.isThere(file) : folder.isServed() && Files.exists(name)) {
                return;
            }
            Files.deleteIfExists(name);
            // Removes the lock's file too, if the server left it.
            boolean served = folder.isServed();
            loss = known
                    ? Status.UNAVAILABLE.withDescription("lost the server at " + folder.path())
                    : served
                            ? Status.UNAVAILABLE.withDescription(name + " was removed before it was read")
                            : unserved();
        } catch (IOException e) {
            loss = Status.UNAVAILABLE.withDescription(
                    "lost the server at " + folder.path() + ": " + SharedFolder.reason(e));
        }
    }

    /** No thread may touch the contents after this. */
    @Override
    public synchronized void close() {
        MappingFaults.clear();
        watching.cancel(false);
        try {
            // A live server empties the file itself. Otherwise its memory would stay until the mapping is collected.
            if (taken && file.isOpen() && !Presence.SERVER.isThere(file)) {
                file.truncate(0);
            }
        } catch (IOException e) {
            // The collector frees it later.
        }
        discard(name, file);
    }

    private static void discard(@Nullable Path name, @Nullable FileChannel file) {
        try (FileChannel closing = file) {
            if (name != null) {
                Files.deleteIfExists(name);
            }
        } catch (IOException e) {
            // The server removes a file that has no client.
        }
    }
}
