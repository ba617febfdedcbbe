package io.echogate.ring;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;

/**
 * Each side holds a lock on one byte of a stream's file. The system frees it when the process dies, however it dies, and not
 * while the process is merely paused.
 */
public enum Presence {
    CLIENT(0),
    SERVER(1);

    private final int at;

    Presence(int at) {
        this.at = at;
    }

    /** Takes this side's lock until the file is closed, or returns false if another holds it. */
    public boolean declare(FileChannel file) throws IOException {
        try {
            return file.tryLock(at, 1, false) != null;
        } catch (OverlappingFileLockException heldInThisProcess) {
            return false;
        }
    }

    public boolean isThere(FileChannel file) throws IOException {
        try (FileLock free = file.tryLock(at, 1, false)) {
            return free == null;
        } catch (OverlappingFileLockException heldInThisProcess) {
            return true;
        }
    }
}
