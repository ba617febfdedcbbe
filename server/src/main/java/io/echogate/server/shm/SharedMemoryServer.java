package io.echogate.server.shm;

import io.echogate.core.input.InvalidInputException;
import io.echogate.ring.Presence;
import io.echogate.ring.SharedFolder;
import io.echogate.ring.StreamFile;
import io.echogate.server.access.Access;
import io.echogate.server.calls.Failures;
import io.echogate.server.track.StreamPlaces;
import io.echogate.v1.LocateSharedMemoryResponse;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * Track through the files of one folder. One thread keeps the folder: it takes up the files that clients offer, notices the
 * clients that died, and removes what is left. The {@link Pollers} do the tracking.
 */
public final class SharedMemoryServer implements AutoCloseable {
    private static final long ROUND_NANOS = 20_000_000;
    private static final long ROLL_CALL_NANOS = 100_000_000;

    /** A client locks its file just after it has made it. */
    private static final long EMPTY_DRAFT_MILLIS = 5000;

    private final Path path;
    private final StreamPlaces places;
    private final Access access;
    private final Failures failures;
    private final long id = ThreadLocalRandom.current().nextLong() | 1;
    private final Thread keeper = new Thread(this::keep, "echogate-shm");
    private final Pollers pollers;

    // The keeper's own.
    private final Map<String, Guest> guests = new HashMap<>();

    /** The files of ended streams that their clients may still be reading. */
    private final List<FileChannel> ended = new ArrayList<>();

    private SharedFolder folder;
    private String trouble = "";

    private volatile boolean stopping;
    private volatile long stopBy;

    private record Guest(Path name, FileChannel file, SharedStream stream) {}

    /** Takes the folder, and refuses one that is unsafe or in use. */
    public SharedMemoryServer(Path path, StreamPlaces places, Access access, Failures failures) {
        this.path = path;
        this.places = places;
        this.access = access;
        this.failures = failures;
        pollers = new Pollers(() -> LockSupport.unpark(keeper));
        if (path.toString().isEmpty()) {
            throw new InvalidInputException("the folder for shared memory needs a name, such as /dev/shm/echogate");
        }
        try {
            folder = SharedFolder.make(path);
            folder.serve();
        } catch (IOException e) {
            throw new InvalidInputException(cannotUse(e));
        }
    }

    private String cannotUse(IOException e) {
        return "cannot use " + path + " for shared memory: " + SharedFolder.reason(e);
    }

    public LocateSharedMemoryResponse wayIn() {
        return LocateSharedMemoryResponse.newBuilder()
                .setFolder(folder.path().toString())
                .setServerId(id)
                .build();
    }

    /** Removes what a killed server left, and then takes up streams. */
    public void start() {
        round(true);
        keeper.setDaemon(true);
        keeper.start();
    }

    private void keep() {
        long lastRollCall = System.nanoTime();
        while (!stopping || (!guests.isEmpty() && System.nanoTime() - stopBy < 0)) {
            LockSupport.parkNanos(ROUND_NANOS);
            boolean rollCall = System.nanoTime() - lastRollCall >= ROLL_CALL_NANOS;
            lastRollCall = rollCall ? System.nanoTime() : lastRollCall;
            round(rollCall);
        }
        pollers.close();
        guests.values().forEach(guest -> dismiss(guest, Failures.stopping().getStatus()));
        ended.forEach(this::closeFile);
    }

    private void round(boolean rollCall) {
        guests.values().removeIf(guest -> attend(guest, rollCall));
        if (rollCall) {
            ended.removeIf(this::freeIfUnread);
        }
        try {
            if (rollCall && !stopping && (!trouble.isEmpty() || !folder.hasLock())) {
                retakeFolder();
            }
            if (trouble.isEmpty()) {
                scan(rollCall);
            }
        } catch (IOException e) {
            complain(cannotUse(e));
        }
    }

    /** A cleaner of temporary files may remove the folder under a running server. */
    private void retakeFolder() throws IOException {
        folder.stopServing(false);
        folder = SharedFolder.make(path);
        folder.serve();
        trouble = "";
    }

    private void complain(String line) {
        if (!line.equals(trouble)) {
            failures.notices().accept(line);
        }
        trouble = line;
    }

    /** Returns whether the guest has gone. */
    private boolean attend(Guest guest, boolean rollCall) {
        Status ending = guest.stream().ending();
        if (ending != null) {
            dismiss(guest, ending);
        } else if (rollCall && !hasClient(guest.file())) {
            guest.stream().abandon();
        } else if (stopping) {
            guest.stream().stop();
        }
        return ending != null;
    }

    private static boolean hasClient(FileChannel file) {
        try {
            return Presence.CLIENT.isThere(file);
        } catch (IOException e) {
            return false;
        }
    }

    private void dismiss(Guest guest, Status ending) {
        guest.stream().release();
        if (ending.getCode() == Status.Code.DATA_LOSS) {
            failures.meters().refused("invalid_input");
            failures.notices().accept(guest.name() + ": " + ending.getDescription());
        }
        end(guest.name(), guest.file(), ending);
        ended.add(guest.file());
    }

    private void turnAway(Path name, FileChannel file, Status reason) {
        end(name, file, reason);
        closeFile(file);
    }

    private void end(Path name, FileChannel file, Status ending) {
        try {
            try {
                StreamFile.end(file, ending);
            } finally {
                Files.deleteIfExists(name);
            }
        } catch (IOException e) {
            failures.notices().accept("cannot end the stream of " + name + ": " + SharedFolder.reason(e));
        }
    }

    /** Java unmaps a file only when it collects garbage, so the memory is freed by emptying the file. */
    private boolean freeIfUnread(FileChannel file) {
        if (hasClient(file)) {
            return false;
        }
        try {
            file.truncate(0);
        } catch (IOException e) {
            failures.notices().accept("cannot empty a stream's file: " + SharedFolder.reason(e));
        }
        closeFile(file);
        return true;
    }

    private void closeFile(FileChannel file) {
        try {
            file.close();
        } catch (IOException e) {
            failures.notices().accept("cannot close a stream's file: " + SharedFolder.reason(e));
        }
    }

    private void scan(boolean rollCall) {
        // A folder that has gone is retaken at the next roll call.
        for (String name : Objects.requireNonNullElse(folder.path().toFile().list(), new String[0])) {
            try {
                if (SharedFolder.isOffered(name) && !guests.containsKey(name)) {
                    admit(name);
                } else if (rollCall && SharedFolder.isDraft(name)) {
                    removeIfAbandoned(folder.path().resolve(name));
                }
            } catch (NoSuchFileException withdrawn) {
                // Its client has given up, or has just renamed it.
            } catch (IOException e) {
                discard(folder.path().resolve(name), e);
            }
        }
    }

    /** A file that cannot be opened would be tried for ever. Its client sees that it has gone. */
    private void discard(Path name, IOException cause) {
        if (name.toFile().delete()) {
            failures.notices().accept("cannot use " + name + ": " + SharedFolder.reason(cause));
        }
    }

    private void removeIfAbandoned(Path draft) throws IOException {
        PosixFileAttributes found = folder.own(draft);
        if (found == null
                || (found.size() == 0
                        && System.currentTimeMillis() - found.lastModifiedTime().toMillis() < EMPTY_DRAFT_MILLIS)) {
            return;
        }
        try (FileChannel file = SharedFolder.open(draft)) {
            if (!hasClient(file)) {
                Files.deleteIfExists(draft);
            }
        }
    }

    private void admit(String offered) throws IOException {
        Path name = folder.path().resolve(offered);
        PosixFileAttributes found = folder.own(name);
        if (found == null) {
            return;
        }
        FileChannel file = SharedFolder.open(name);
        try {
            if (stopping) {
                throw Failures.stopping();
            }
            if (!PosixFilePermissions.toString(found.permissions()).endsWith("------")) {
                throw refusal("other users can open the stream's file; create it with mode 600");
            }
            if (!hasClient(file)) {
                throw refusal("the client must hold a lock on byte 0 of the stream's file");
            }
            if (!Presence.SERVER.declare(file)) {
                throw refusal("byte 1 of the stream's file is locked, but that lock is the server's");
            }
            SharedStream stream = new SharedStream(StreamFile.take(file, id), places, access, failures);
            guests.put(offered, new Guest(name, file, stream));
            pollers.add(stream);
        } catch (StatusRuntimeException e) {
            turnAway(name, file, e.getStatus());
        } catch (IOException e) {
            turnAway(
                    name,
                    file,
                    Status.RESOURCE_EXHAUSTED.withDescription(
                            "the server cannot map the stream's file: " + SharedFolder.reason(e)));
        }
    }

    private static StatusRuntimeException refusal(String reason) {
        return Status.FAILED_PRECONDITION.withDescription(reason).asRuntimeException();
    }

    /** Takes no more streams, and gives each open one this long to take its last checkpoint. */
    public synchronized void beginStopping(Duration patience) {
        if (!stopping) {
            stopBy = System.nanoTime() + patience.toNanos();
            stopping = true;
            LockSupport.unpark(keeper);
        }
    }

    /** Waits for the streams to end, and leaves the folder empty. */
    @Override
    public void close() {
        beginStopping(Duration.ZERO);
        Pollers.join(keeper);
        try {
            folder.stopServing(true);
        } catch (IOException e) {
            failures.notices().accept(cannotUse(e));
        }
    }
}
