package io.echogate.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.echogate.client.EstimateArrays;
import io.echogate.client.SharedMemory;
import io.echogate.client.SharedTrack;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a folder, and a server on it once it asks for one. */
abstract class SharedRig {
    final List<String> notices = new CopyOnWriteArrayList<>();
    Path folder;
    Rig rig;
    SharedMemory memory;

    @BeforeEach
    void nameFolder(@TempDir Path parent) throws IOException {
        folder = parent.toRealPath().resolve("shared memory");
        memory = SharedMemory.at(folder, null);
    }

    void serve(UnaryOperator<ServerOptions> change) throws IOException {
        rig = new Rig(change.apply(
                new ServerOptions(Rig.SHARED_HOME).sharedMemory(folder).notices(notices::add)));
    }

    void serve() throws IOException {
        serve(options -> options);
    }

    @AfterEach
    void stop() {
        if (rig != null) {
            rig.close();
        }
        assertThat(notices).noneMatch(notice -> notice.contains("internal error"));
    }

    List<Path> streamFiles() {
        return Stream.of(folder.toFile().list())
                .filter(name -> !name.equals("echogate-server.lock"))
                .map(folder::resolve)
                .toList();
    }

    static EstimateArrays step(SharedTrack track) {
        track.send(1, 2, 3);
        return track.take();
    }

    static void refused(ThrowingCallable call, Status.Code code, String words) {
        is(Status.fromThrowable(catchThrowable(call)), code, words);
    }

    static void is(Status status, Status.Code code, String words) {
        assertThat(status.getCode()).as("%s", status).isEqualTo(code);
        assertThat(status.getDescription()).contains(words);
    }
}
