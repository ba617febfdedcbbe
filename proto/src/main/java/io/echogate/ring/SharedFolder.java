package io.echogate.ring;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The folder in which clients offer their streams' files to a server. Only its owner may write there. */
public final class SharedFolder {
    private static final String LOCK = "echogate-server.lock";
    private static final String PREFIX = "echogate-";
    private static final String DRAFT = ".new";
    private static final String OFFERED = ".ring";

    private static final FileAttribute<Set<PosixFilePermission>> PRIVATE_FILE = permissions("rw-------");

    /** A client that looks for a server holds the lock for a moment. */
    private static final int LOCK_ATTEMPTS = 20;

    private static final long LOCK_PAUSE_NANOS = 10_000_000;

    /** The folders that this process serves. It must not open their locks again: closing any copy would free the lock. */
    private static final Map<Path, FileChannel> SERVED = new HashMap<>();

    private final Path path;
    private final UserPrincipal user;

    private SharedFolder(Path path, UserPrincipal user) {
        this.path = path;
        this.user = user;
    }

    /** The same as {@link #at}, after making the folder if there is none. */
    public static SharedFolder make(Path path) throws IOException {
        requirePosix(path);
        if (!Files.exists(path, NOFOLLOW_LINKS)) {
            Files.createDirectories(path, permissions("rwx------"));
        }
        return at(path);
    }

    /** Refuses a folder that another user owns or could write to. */
    public static SharedFolder at(Path path) throws IOException {
        requirePosix(path);
        Path real = path.toRealPath();
        PosixFileAttributes folder = attributes(real);
        if (!folder.isDirectory()) {
            throw new NotDirectoryException(path.toString());
        }
        if (folder.permissions().contains(PosixFilePermission.GROUP_WRITE)
                || folder.permissions().contains(PosixFilePermission.OTHERS_WRITE)) {
            throw new IOException("other users can write to it; name a new folder, such as " + path.resolve("echogate")
                    + ", or one of yours with mode 700");
        }
        UserPrincipal user = ownUser(real);
        for (UserPrincipal owner :
                new UserPrincipal[] {folder.owner(), attributes(path).owner()}) {
            if (!owner.equals(user)) {
                throw new IOException("it belongs to user " + owner.getName() + ", not to " + user.getName());
            }
        }
        return new SharedFolder(real, user);
    }

    private static void requirePosix(Path path) throws IOException {
        if (!path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            throw new IOException("this system has no POSIX permissions to keep the files private");
        }
    }

    /** A container's user may have no name to look up, but does own what it creates. */
    private static UserPrincipal ownUser(Path folder) throws IOException {
        Path probe = Files.createFile(draftIn(folder), PRIVATE_FILE);
        try {
            return Files.getOwner(probe);
        } finally {
            Files.deleteIfExists(probe);
        }
    }

    private static Path draftIn(Path folder) {
        return folder.resolve(PREFIX + UUID.randomUUID() + DRAFT);
    }

    private static FileAttribute<Set<PosixFilePermission>> permissions(String mode) {
        return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode));
    }

    private static PosixFileAttributes attributes(Path file) throws IOException {
        return Files.readAttributes(file, PosixFileAttributes.class, NOFOLLOW_LINKS);
    }

    /** Why a file could not be used, in a few words. */
    public static String reason(IOException e) {
        if (e instanceof NoSuchFileException) {
            return "no such folder";
        }
        if (e instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (e instanceof NotDirectoryException || e instanceof FileAlreadyExistsException) {
            return "it is not a folder";
        }
        return e instanceof FileSystemException known && known.getReason() != null
                ? known.getReason().toLowerCase(Locale.ROOT)
                : String.valueOf(e.getMessage());
    }

    public Path path() {
        return path;
    }

    /** A new name for a stream's file that is not ready for the server. */
    public Path draft() {
        return draftIn(path);
    }

    public static FileChannel create(Path draft) throws IOException {
        return FileChannel.open(draft, Set.of(CREATE_NEW, READ, WRITE), PRIVATE_FILE);
    }

    /** The name under which a draft is ready. */
    public static Path offered(Path draft) {
        return draft.resolveSibling(draft.getFileName().toString().replace(DRAFT, OFFERED));
    }

    public static boolean isDraft(String name) {
        return name.startsWith(PREFIX) && name.endsWith(DRAFT);
    }

    public static boolean isOffered(String name) {
        return name.startsWith(PREFIX) && name.endsWith(OFFERED);
    }

    /** Null for anything but a plain file of this user. */
    public @Nullable PosixFileAttributes own(Path file) throws IOException {
        PosixFileAttributes found = attributes(file);
        return found.isRegularFile() && found.owner().equals(user) ? found : null;
    }

    public static FileChannel open(Path file) throws IOException {
        return FileChannel.open(file, READ, WRITE, NOFOLLOW_LINKS);
    }

    /** Makes this process the folder's one server. */
    public void serve() throws IOException {
        synchronized (SERVED) {
            for (int attempt = 0; attempt < LOCK_ATTEMPTS && !SERVED.containsKey(path); attempt++) {
                FileChannel.open(lock(), Set.of(CREATE, WRITE, NOFOLLOW_LINKS), PRIVATE_FILE)
                        .close();
                FileChannel held = takeLock();
                if (held != null) {
                    SERVED.put(path, held);
                    return;
                }
                LockSupport.parkNanos(LOCK_PAUSE_NANOS);
            }
        }
        throw new IOException("another server is using it");
    }

    private Path lock() {
        return path.resolve(LOCK);
    }

    /** Null if another process holds it, or has just removed it. */
    private @Nullable FileChannel takeLock() throws IOException {
        FileChannel file = null;
        boolean taken = false;
        try {
            Object before = attributes(lock()).fileKey();
            file = open(lock());
            taken = Presence.SERVER.declare(file)
                    && Objects.equals(before, attributes(lock()).fileKey());
        } catch (NoSuchFileException removed) {
            return null;
        } finally {
            if (file != null && !taken) {
                file.close();
            }
        }
        return taken ? file : null;
    }

    public boolean hasLock() {
        return Files.exists(lock(), NOFOLLOW_LINKS);
    }

    /** Gives the folder up. The lock's file stays if it may be another server's by now. */
    public void stopServing(boolean removeLock) throws IOException {
        synchronized (SERVED) {
            try (FileChannel held = SERVED.remove(path)) {
                if (held != null && removeLock) {
                    Files.deleteIfExists(lock());
                }
            }
        }
    }

    /** Whether a live server has the folder. The lock that a dead one left is removed. */
    public boolean isServed() throws IOException {
        synchronized (SERVED) {
            if (SERVED.containsKey(path)) {
                return true;
            }
            try (FileChannel free = takeLock()) {
                if (free != null) {
                    Files.deleteIfExists(lock());
                }
                return free == null && hasLock();
            }
        }
    }
}
