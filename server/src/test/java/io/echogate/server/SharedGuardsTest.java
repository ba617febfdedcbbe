package io.echogate.server;

import static io.echogate.server.Rig.DEFAULTS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.echogate.client.ClientOptions;
import io.echogate.client.SharedMemory;
import io.echogate.client.SharedTrack;
import io.echogate.formats.Messages;
import io.grpc.Status;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

/** Who may use shared memory, and what happens when its files go wrong. */
class SharedGuardsTest extends SharedRig {
    private static String mode(Path path) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
    }

    private ClientOptions address() {
        return new ClientOptions("127.0.0.1:" + rig.server.port());
    }

    @Test
    void theFilesArePrivateAndTheTokenApplies() throws Exception {
        serve(options -> options.token("open-sesame"));
        refused(() -> memory.open(DEFAULTS), Status.Code.UNAUTHENTICATED, "token is missing or wrong");
        refused(() -> SharedMemory.at(folder, "open").open(DEFAULTS), Status.Code.UNAUTHENTICATED, "token");
        refused(() -> SharedMemory.offeredBy(address()), Status.Code.UNAUTHENTICATED, "token");
        assertThat(rig.get("/metrics", "Authorization", "Bearer open-sesame").body())
                .contains("echogate_refusals_total{reason=\"unauthenticated\"} 3");
        try (SharedTrack track =
                SharedMemory.offeredBy(address().token("open-sesame")).open(DEFAULTS)) {
            assertThat(mode(folder)).isEqualTo("rwx------");
            assertThat(mode(folder.resolve("echogate-server.lock"))).isEqualTo("rw-------");
            assertThat(streamFiles()).hasSize(1);
            assertThat(mode(streamFiles().get(0))).isEqualTo("rw-------");
            assertThat(Files.readString(streamFiles().get(0), ISO_8859_1).contains("sesame"))
                    .isFalse();
            assertThat(step(track).firstStep()).isEqualTo(1);
        }
    }

    @Test
    void bothTransportsCountAgainstOneLimit() throws Exception {
        serve(options -> options.mostStreams(1));
        String full = "the limit of 1 open Track streams";
        for (int again = 0; again < 3; again++) {
            try (SharedTrack track = memory.open(DEFAULTS)) {
                refused(() -> memory.open(DEFAULTS), Status.Code.RESOURCE_EXHAUSTED, full);
                Rig.refused(rig.client.trackOnce(Flux.never()), Status.Code.RESOURCE_EXHAUSTED, full);
                assertThat(step(track).firstStep()).isEqualTo(1);
            }
        }
        rig.client.track(DEFAULTS, Flux.never()).onErrorComplete().subscribe();
        Rig.eventually(() -> rig.metric("echogate_track_active_streams") == 1);
        refused(() -> memory.open(DEFAULTS), Status.Code.RESOURCE_EXHAUSTED, full);
        assertThat(streamFiles()).isEmpty();
    }

    @Test
    void aFolderThatIsUnsafeOrInUseIsRefused() throws IOException {
        Files.writeString(folder, "notes");
        assertThatThrownBy(this::serve).hasMessage("cannot use " + folder + " for shared memory: it is not a folder");
        Files.delete(folder);
        Files.createDirectory(folder);
        for (String open : List.of("rwxrwx---", "rwx---rwx")) {
            Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString(open));
            assertThatThrownBy(this::serve).hasMessageContaining("other users can write to it");
            refused(() -> memory.open(DEFAULTS), Status.Code.FAILED_PRECONDITION, "other users can write to it");
            assertThat(folder).isEmptyDirectory();
        }
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        serve();
        assertThatThrownBy(this::serve).hasMessageEndingWith("another server is using it");
        memory.open(DEFAULTS).close();
    }

    @Test
    void anotherUsersFolderIsRefused() throws IOException {
        Files.createDirectory(
                folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        assumeTrue(Files.getAttribute(folder, "unix:uid").equals(0), "only root can give a folder away");
        Files.setAttribute(folder, "unix:uid", 12_345);
        assertThatThrownBy(this::serve).hasMessageContaining("it belongs to user");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aWayInLeadsOnlyToTheServerThatGaveIt() throws IOException {
        serve();
        SharedMemory earlier = SharedMemory.offeredBy(address());
        rig.close();
        serve();
        refused(() -> earlier.open(DEFAULTS), Status.Code.FAILED_PRECONDITION, "another server has this folder");
        rig.close();
        serve(options -> options.sharedMemory(null));
        refused(() -> SharedMemory.offeredBy(address()), Status.Code.FAILED_PRECONDITION, "serve --shm PATH");
    }

    @ParameterizedTest
    @ValueSource(strings = {"noise", "zeros", "emptied", "halved", "request", "response"})
    void aCorruptFileEndsOnlyItsOwnStream(String damage) throws Exception {
        serve();
        try (SharedTrack victim = memory.open(DEFAULTS)) {
            Path name = streamFiles().get(0);
            try (SharedTrack neighbour = memory.open(DEFAULTS)) {
                step(victim);
                step(neighbour);
                try (RandomAccessFile file = new RandomAccessFile(name.toFile(), "rw")) {
                    damage(file, damage);
                }
                refused(() -> step(victim), Status.Code.DATA_LOSS, "shared-memory file is corrupt");
                if (damage.equals("response")) {
                    victim.close();
                }
                Rig.eventually(() -> rig.metric("echogate_track_active_streams") == 1 && !Files.exists(name));
                assertThat(Messages.list(step(neighbour).xi()))
                        .isEqualTo(rig.xi(DEFAULTS, new double[] {1, 2, 3, 1, 2, 3}, 1)
                                .subList(3, 6));
            }
        }
        memory.open(DEFAULTS).close();
    }

    @Test
    void cuttingABusyStreamsFileSparesABusyNeighbour() throws Exception {
        serve();
        try (SharedTrack neighbour = memory.open(DEFAULTS)) {
            Path spared = streamFiles().get(0);
            AtomicBoolean playing = new AtomicBoolean(true);
            CompletableFuture<Void> played = CompletableFuture.runAsync(
                    () -> {
                        for (long step = 1; playing.get(); step++) {
                            assertThat(step(neighbour).firstStep()).isEqualTo(step);
                        }
                    },
                    work -> new Thread(work).start());
            try {
                for (int trial = 0; trial < 10; trial++) {
                    cutInFullFlow(spared, trial % 2 * 300_000L);
                }
            } finally {
                playing.set(false);
                played.join();
            }
        }
    }

    private void cutInFullFlow(Path spared, long length) throws IOException {
        double[] samples = Rig.samples(20);
        try (SharedTrack victim = memory.open(DEFAULTS)) {
            Path name = streamFiles().stream()
                    .filter(path -> !path.equals(spared))
                    .findAny()
                    .orElseThrow();
            CompletableFuture<Void> cut = CompletableFuture.runAsync(
                    () -> {
                        try (RandomAccessFile file = new RandomAccessFile(name.toFile(), "rw")) {
                            file.setLength(length);
                        } catch (IOException e) {
                            throw new UncheckedIOException(e);
                        }
                    },
                    CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS));
            refused(
                    () -> {
                        while (!cut.isCompletedExceptionally()) {
                            victim.send(samples);
                            victim.take();
                        }
                    },
                    Status.Code.DATA_LOSS,
                    "corrupt");
        }
    }

    private static void damage(RandomAccessFile file, String how) throws IOException {
        byte[] bytes = new byte[(int) file.length()];
        if (!how.equals("zeros")) {
            new Random(1).nextBytes(bytes);
        }
        switch (how) {
            case "emptied" -> file.setLength(0);
            case "halved" -> file.setLength(bytes.length / 2);
            case "request" -> {
                file.seek(4096);
                file.write(bytes, 0, 4096);
                Rig.eventually(() -> {
                    file.seek(64);
                    return file.read() == 3;
                });
            }
            case "response" -> {
                file.seek(4096 + (256 << 10));
                file.write(bytes, 0, 64 << 10);
            }
            default -> file.write(bytes);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "version, FAILED_PRECONDITION, 'layout version 2, but this server reads version 1'",
        "ring, FAILED_PRECONDITION, a ring has 5000 bytes",
        "size, DATA_LOSS, but its header makes that",
        "mode, FAILED_PRECONDITION, create it with mode 600",
        "token, FAILED_PRECONDITION, must hold its TOKEN record",
        "text, INVALID_ARGUMENT, 'a TEXT record is no TrackRequest: 1:'",
        "device, NOT_FOUND, nowhere",
        "small, FAILED_PRECONDITION, make the ring larger",
        "kind, DATA_LOSS, record 1 of the request ring is of kind 8",
        "count, DATA_LOSS, counts 6 values",
        "ragged, INVALID_ARGUMENT, 'step 1: 2 values, but'"
    })
    void aRigsMistakeIsNamedInItsFile(String mistake, Status.Code code, String words) throws IOException {
        serve();
        try (RawStream raw = new RawStream(folder)) {
            raw.send(mistake.equals("token") ? RawStream.MARK : RawStream.TOKEN, "");
            switch (mistake) {
                case "version" -> raw.bytes.putInt(8, 2);
                case "ring" -> raw.bytes.putInt(16, 5000);
                case "size" -> raw.bytes.putInt(16, 2 * RawStream.RING);
                case "mode" -> Files.setPosixFilePermissions(raw.name, PosixFilePermissions.fromString("rw-r--r--"));
                case "text" -> raw.send(RawStream.TEXT, "setup { devise: 3 }");
                case "device" -> raw.send(RawStream.TEXT, "setup { model: 'nowhere' }");
                case "small" -> raw.send(RawStream.TEXT, "setup { device { name: 'coupler-pair' } }");
                case "kind" -> raw.send(RawStream.ESTIMATES, "");
                case "count" -> raw.samples(6, 1, 2, 3);
                default -> raw.samples(2, 1, 2);
            }
            is(raw.offer().ending(), code, words);
            Rig.eventually(() -> streamFiles().isEmpty());
        }
    }

    @Test
    void whatTheDeadLeftIsRemovedAndNothingElse() throws Exception {
        serve();
        rig.close();
        Files.createFile(folder.resolve("echogate-server.lock"));
        Path notes = Files.writeString(folder.resolve("notes.ring"), "mine");
        new RawStream(folder).close();
        new RawStream(folder).offer().close();
        serve();
        assertThat(streamFiles()).containsExactly(notes);

        try (RawStream raw = new RawStream(folder)) {
            raw.send(RawStream.TOKEN, "").samples(3, 1, 2, 3).offer().receive(RawStream.ESTIMATES);
        }
        Rig.eventually(() -> streamFiles().size() == 1 && rig.metric("echogate_track_active_streams") == 0);
        rig.close();
        assertThat(folder.toFile().list()).containsExactly("notes.ring");
    }

    @Test
    void aFolderThatWasRemovedComesBackAndItsStreamsGoOn() throws IOException {
        serve();
        try (SharedTrack track = memory.open(DEFAULTS)) {
            Files.move(folder, folder.resolveSibling("bin"));
            Rig.eventually(() -> Files.exists(folder.resolve("echogate-server.lock")));
            memory.open(DEFAULTS).close();
            assertThat(step(track).firstStep()).isEqualTo(1);
        }
    }
}
