package io.echogate.client;

import io.echogate.v1.LocateSharedMemoryRequest;
import io.echogate.v1.LocateSharedMemoryResponse;
import io.echogate.v1.ReservoirServiceGrpc;
import io.echogate.v1.TrackSetup;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The way in to a server that runs with {@code --shm}, on this host and as this user. It holds nothing open, and is safe for
 * any thread. Its methods block, and refusals are {@link StatusRuntimeException}s.
 */
public final class SharedMemory {
    private final Path folder;
    private final String token;

    /** Zero accepts whichever server has the folder. */
    private final long serverId;

    private SharedMemory(Path folder, @Nullable String token, long serverId) {
        this.folder = folder;
        this.token = Objects.requireNonNullElse(token, "");
        this.serverId = serverId;
    }

    /** By the folder that the server was given, with no network. */
    public static SharedMemory at(Path folder, @Nullable String token) {
        return new SharedMemory(folder, token, 0);
    }

    /** Asks a server for its folder over gRPC. The answer holds until that server stops. */
    public static SharedMemory offeredBy(ClientOptions server) {
        LocateSharedMemoryResponse wayIn;
        try (Connection connection = new Connection(server)) {
            wayIn = new Calls(connection.channel(), server.patience)
                    .call(
                            ReservoirServiceGrpc.getLocateSharedMemoryMethod(),
                            Mono.just(LocateSharedMemoryRequest.getDefaultInstance()))
                    .onErrorMap(
                            error -> Status.fromThrowable(error).getCode() == Status.Code.UNIMPLEMENTED,
                            error -> refusal("the server offers no shared memory; it is of an earlier release"))
                    .single()
                    .blockOptional()
                    .orElseThrow();
        }
        Path folder = Path.of(wayIn.getFolder());
        if (!Files.isDirectory(folder)) {
            throw refusal("the server's shared memory is in " + folder
                    + ", which cannot be reached from here; it needs the same host and the same user");
        }
        return new SharedMemory(folder, server.token, wayIn.getServerId());
    }

    private static StatusRuntimeException refusal(String reason) {
        return Status.FAILED_PRECONDITION.withDescription(reason).asRuntimeException();
    }

    /** Opens a Track stream, and waits for any training that it needs. */
    public SharedTrack open(TrackSetup setup) {
        return new SharedTrack(new OfferedFile(folder, serverId, token), setup);
    }
}
