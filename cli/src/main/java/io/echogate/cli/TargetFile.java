package io.echogate.cli;

import io.echogate.core.device.Device;
import io.echogate.formats.targets.TargetsReader;
import io.echogate.formats.targets.TargetsReader.Entry;
import io.echogate.formats.text.Lines;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import reactor.core.Exceptions;

/** A file of targets, which is read on another core while the server starts and describes the device. */
final class TargetFile implements AutoCloseable {
    private final CompletableFuture<Device> device = new CompletableFuture<>();
    private final FutureTask<List<Entry>> reading;

    TargetFile(String path) {
        reading = new FutureTask<>(() -> {
            try (Lines lines = Lines.openTextOrArray(path, InputStream.nullInputStream())) {
                return TargetsReader.readAhead(lines, device::join);
            }
        });
        Thread reader = new Thread(reading, "echogate-targets");
        reader.setDaemon(true);
        reader.start();
    }

    /** Waits for all of them, checked against the device. */
    List<Entry> entries(Device described) {
        device.complete(described);
        try {
            return reading.get();
        } catch (ExecutionException e) {
            throw Exceptions.propagate(Objects.requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            throw Exceptions.propagate(e);
        }
    }

    @Override
    public void close() {
        device.cancel(false);
    }
}
