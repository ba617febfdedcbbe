package io.echogate.server;

import static io.echogate.server.Rig.DEFAULTS;
import static io.echogate.server.Rig.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import io.echogate.client.ClientOptions;
import io.echogate.client.EstimateArrays;
import io.echogate.client.SharedMemory;
import io.echogate.client.SharedTrack;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.formats.Messages;
import io.echogate.v1.Checkpoint;
import io.echogate.v1.Estimates;
import io.echogate.v1.Frame;
import io.echogate.v1.Mark;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.v1.TrackSetup;
import io.grpc.Status;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

/** What a stream through shared memory promises while all goes well. */
class SharedTrackTest extends SharedRig {
    private static final String LARGEST = """
            device { definition: "transmons: [
              {name: a, frequency: 5.0 GHz, anharmonicity: -300 MHz}, {name: b, frequency: 5.2 GHz, anharmonicity: -300 MHz},
              {name: c, frequency: 4.8 GHz, anharmonicity: -300 MHz}, {name: d, frequency: 5.1 GHz, anharmonicity: -300 MHz}]\\n
            drives: [{name: da, transmon: a, max_rabi: 100 MHz}]\\n
            pulse: {sample_rate: 2 GS/s, duration: 40 ns, modes: 8}" }""".replace("\\n\n", "\\n").replace('\n', ' ');

    /** Every bit of some estimates, however they were batched. */
    private record Bits(List<List<Long>> fields) {
        Bits() {
            this(IntStream.range(0, 7)
                    .<List<Long>>mapToObj(n -> new ArrayList<>())
                    .toList());
        }

        void add(long first, int rows, List<Integer> outOfRange, List<Integer> pastHorizon, double[]... arrays) {
            for (int i = 0; i < arrays.length; i++) {
                Arrays.stream(arrays[i]).mapToLong(Double::doubleToRawLongBits).forEach(fields.get(i)::add);
            }
            IntStream.range(0, rows).forEach(row -> fields.get(4).add(first + row));
            outOfRange.forEach(row -> fields.get(5).add(first + row));
            pastHorizon.forEach(row -> fields.get(6).add(first + row));
        }

        void add(EstimateArrays e) {
            add(
                    e.firstStep(),
                    e.stepCount(),
                    e.outOfRange(),
                    e.pastHorizon(),
                    e.xi(),
                    e.unitaryReal(),
                    e.unitaryImag(),
                    e.errorEstimate());
        }

        void add(Estimates e) {
            add(
                    e.getFirstStep(),
                    e.getStepCount(),
                    e.getOutOfRangeList(),
                    e.getPastHorizonList(),
                    Messages.array(e.getXiList()),
                    Messages.array(e.getUnitaryRealList()),
                    Messages.array(e.getUnitaryImagList()),
                    Messages.array(e.getErrorEstimateList()));
        }

        int steps() {
            return fields.get(4).size();
        }

        Bits take(SharedTrack track, int total) {
            while (steps() < total) {
                add(track.take());
            }
            return this;
        }

        void mustEqual(Bits other) {
            assertThat(steps()).isPositive().isEqualTo(other.steps());
            assertThat(equals(other)).as("the same bits").isTrue();
        }
    }

    private Bits overGrpc(TrackSetup setup, List<TrackRequest> requests) {
        Bits bits = new Bits();
        rig.client
                .track(setup, Flux.fromIterable(requests))
                .map(TrackResponse::getEstimates)
                .doOnNext(bits::add)
                .blockLast(PATIENCE);
        return bits;
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "name: 'plain' | 30000 | 4",
                "hardware { name: 'coarse' } noise_seed: 3 | 300 | 4",
                "model: 'whole-pulse' | 300 | 4",
                "model: 'shared-1' | 300 | 4",
                "model: 'shared-3' | 300 | 0.1",
                "device { name: 'cr-pair' } | 300 | 0.1",
                "largest | 3 | 0.1"
            })
    void givesTheBitsThatGrpcGives(String text, int longest, double size) throws IOException {
        serve();
        TrackSetup setup = TextFormat.parse(text.equals("largest") ? LARGEST : text, TrackSetup.class);
        if (setup.getModel().startsWith("shared-")) {
            try (InputStream twin = getClass()
                    .getResourceAsStream("/version-" + setup.getModel().substring(7) + "/twin.egm")) {
                rig.client
                        .importModel(setup.getModel(), ByteString.readFrom(twin), true)
                        .block(PATIENCE);
            }
        }
        try (SharedTrack track = SharedMemory.offeredBy(new ClientOptions("127.0.0.1:" + rig.server.port()))
                .open(setup)) {
            var device = Messages.device(track.info().getModel().getDevice());
            Random random = new Random(1);
            List<TrackRequest> requests = new ArrayList<>();
            for (int rows : new int[] {1, 2, longest, 1, longest}) {
                double[] values = random.doubles((long) rows * device.channels(), -size, size)
                        .toArray();
                values[0] = rows == 2 ? 30 * size : values[0];
                TrackRequest.Builder request = Messages.samples(values, 0, values.length);
                if (requests.size() >= 3) {
                    var propagator = Messages.of(ComplexMatrix.haar(device.dimension(), random));
                    request.setMark(Mark.newBuilder().setLabel("next").setPropagator(propagator))
                            .setReference(propagator);
                }
                requests.add(request.build());
                // Nothing is taken until all is sent, which for the longest is more than both rings hold.
                if (request.hasMark()) {
                    track.send(request.build());
                } else {
                    track.send(values);
                }
            }
            Bits bits = new Bits().take(track, 4 + 2 * longest);
            bits.mustEqual(overGrpc(setup, requests));
            assertThat(bits.fields().get(5)).as("out of range").contains(2L);
            assertThat(bits.fields().get(6).isEmpty())
                    .as("none past the horizon")
                    .isEqualTo(!text.contains("whole"));
            assertThat(track.poll()).isNull();
            assertThatThrownBy(track::take).hasMessage("no sample is waiting for its estimate");
        }
        assertThat(streamFiles()).isEmpty();
    }

    @Test
    void followsTheLayoutInTheManual() throws IOException {
        serve();
        double[] values = {1, 2, 3, 4, 99, 0};
        try (RawStream raw = new RawStream(folder)) {
            raw.send(RawStream.TOKEN, "")
                    .send(RawStream.TEXT, "setup { name: 'raw' } samples { values: [3, 2, 1] }")
                    .send(RawStream.MARK, "h")
                    .samples(6, values)
                    .send(RawStream.TEXT, "checkpoint: true sequence: 7")
                    .offer();
            TrackResponse first = TrackResponse.parseFrom(raw.receive(RawStream.PROTO));
            assertThat(raw.receive(RawStream.ESTIMATES).limit()).isEqualTo(16 + 12 * 8);
            ByteBuffer body = raw.receive(RawStream.ESTIMATES);
            assertThat(List.of(raw.bytes.getLong(64), raw.bytes.getLong(80)))
                    .containsExactly(2L, first.getInfo().getStreamId());
            assertThat(IntStream.of(88, 92, 96, 100).map(raw.bytes::getInt)).containsExactly(3, 2, 0, 0);

            TrackRequest marked = Rig.request(values).toBuilder()
                    .setMark(Mark.newBuilder().setLabel("h"))
                    .build();
            Estimates expected = rig.client
                    .track(DEFAULTS, Flux.just(Rig.request(3, 2, 1), marked))
                    .blockLast(PATIENCE)
                    .getEstimates();
            assertThat(List.of(body.getLong(), body.getInt(), body.getInt())).isEqualTo(List.of(2L, 2, 1));
            for (List<Double> field : List.of(
                    expected.getXiList(),
                    expected.getUnitaryRealList(),
                    expected.getUnitaryImagList(),
                    expected.getErrorEstimateList())) {
                field.forEach(value -> assertThat(body.getDouble()).isEqualTo(value));
            }
            assertThat(List.of(body.get(), body.get())).containsExactly((byte) 0, (byte) 1);
            assertThat(body.hasRemaining()).isFalse();
            Checkpoint checkpoint =
                    TrackResponse.parseFrom(raw.receive(RawStream.PROTO)).getCheckpoint();
            assertThat(List.of(checkpoint.getStep(), checkpoint.getSequence())).containsExactly(3L, 7L);
            raw.bytes.putLong(32, 1);
            assertThat(raw.ending().isOk()).isTrue();
        }
    }

    @Test
    void aCheckpointResumesOverEitherTransport() throws IOException {
        serve();
        List<TrackRequest> rest = List.of(Rig.request(Rig.samples(50)));
        try (SharedTrack track = memory.open(DEFAULTS)) {
            track.send(Rig.samples(70));
            Checkpoint checkpoint = track.checkpoint();
            assertThat(checkpoint.getStep()).isEqualTo(70);
            new Bits().take(track, 70);
            track.send(rest.get(0));
            Bits unbroken = new Bits().take(track, 50);
            TrackSetup resumed =
                    DEFAULTS.toBuilder().setResume(checkpoint.getState()).build();
            overGrpc(resumed, rest).mustEqual(unbroken);
            try (SharedTrack again = memory.open(resumed)) {
                again.send(rest.get(0));
                new Bits().take(again, 50).mustEqual(unbroken);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "samples { values: [1, 2, 3, 1, nan, 3] }",
                "samples { values: [1, 2] }",
                "samples { values: [1, 2, 3] } setup { name: 'late' }",
                "samples { values: [1, 2, 3] } mark { propagator { real: [1, 2, 3, 4] } }"
            })
    void refusesBadInputInGrpcsWordsAfterTheEarlierEstimates(String text) throws IOException {
        serve();
        TrackRequest bad = TextFormat.parse(text, TrackRequest.class);
        Bits expected = new Bits();
        Status status = Status.fromThrowable(catchThrowable(() -> rig.client
                .trackOnce(Flux.just(Rig.request(1, 2, 3), bad))
                .doOnNext(response -> expected.add(response.getEstimates()))
                .blockLast(PATIENCE)));
        try (SharedTrack track = memory.open(DEFAULTS)) {
            track.send(1, 2, 3);
            track.send(bad);
            Bits bits = new Bits();
            refused(() -> bits.take(track, 10), Status.Code.INVALID_ARGUMENT, status.getDescription());
            bits.mustEqual(expected);
        }
    }

    @Test
    void showsOnTheDashboardAndInTheMetrics() throws Exception {
        serve();
        List<Frame> frames = new CopyOnWriteArrayList<>();
        ComplexMatrix claimed = ComplexMatrix.haar(2, new Random(1));
        try (SharedTrack track =
                memory.open(DEFAULTS.toBuilder().setName("near rig").build())) {
            long id = track.info().getStreamId();
            assertThat(rig.client.streams().block(PATIENCE)).singleElement().satisfies(stream -> {
                assertThat(stream.getId()).isEqualTo(id);
                assertThat(stream.getName()).isEqualTo("near rig");
            });
            assertThat(rig.metric("echogate_track_active_streams")).isEqualTo(1);
            rig.client.watch(id, 50).subscribe(frames::add);
            Rig.eventually(() -> step(track) != null && !frames.isEmpty());
            track.send(Rig.request(9, 0, 0).toBuilder()
                    .setMark(Mark.newBuilder().setLabel("x"))
                    .setReference(Messages.of(claimed))
                    .build());
            EstimateArrays last = track.take();
            Rig.eventually(() -> frames.get(frames.size() - 1).getStep() == last.firstStep());
            Frame frame = frames.get(frames.size() - 1);
            assertThat(frame.getGate()).isEqualTo("x");
            assertThat(frame.getXi().getLastList()).isEqualTo(Messages.list(last.xi()));
            assertThat(frame.getTrueError())
                    .isCloseTo(
                            Fidelity.infidelity(claimed, ComplexMatrix.of(last.unitaryReal(), last.unitaryImag())),
                            within(1e-12));
            assertThat(rig.metric("echogate_track_steps_total")).isEqualTo((double) last.firstStep());
            assertThat(rig.metric("echogate_track_batch_seconds_count")).isEqualTo((double) last.firstStep());
            assertThat(rig.metric("echogate_track_out_of_range_samples_total")).isEqualTo(1);
            assertThat(rig.get("/api/recordings").body()).contains("near rig");
        }
        assertThat(rig.metric("echogate_track_active_streams")).isZero();
        assertThat(rig.client.streams().block(PATIENCE)).isEmpty();
    }

    private static List<Thread> pollers() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("echogate-shm-"))
                .toList();
    }

    private static long pollersNanos() {
        return pollers().stream()
                .mapToLong(thread -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId()))
                .sum();
    }

    @Test
    void anIdleStreamStopsSpinningAndWakesAgain() throws Exception {
        serve();
        try (SharedTrack track = memory.open(DEFAULTS)) {
            step(track);
            Thread.sleep(150);
            long before = pollersNanos();
            long start = System.nanoTime();
            Thread.sleep(400);
            assertThat(pollersNanos() - before).isLessThan((System.nanoTime() - start) / 8);
            assertThat(step(track).firstStep()).isEqualTo(2);
        }
        assertThat(pollers()).isNotEmpty();
        Rig.eventually(() -> pollers().stream().allMatch(thread -> thread.getState() == Thread.State.WAITING));
    }

    @Test
    void moreBusyStreamsThanCoresAllGoOnAndSoDoesGrpc() throws Exception {
        serve();
        int cores = Runtime.getRuntime().availableProcessors();
        AtomicLongArray steps = new AtomicLongArray(cores + 6);
        AtomicBoolean playing = new AtomicBoolean(true);
        List<CompletableFuture<Void>> rigs = IntStream.range(0, steps.length())
                .mapToObj(n -> CompletableFuture.runAsync(
                        () -> {
                            try (SharedTrack track = memory.open(DEFAULTS)) {
                                while (playing.get()) {
                                    assertThat(step(track).firstStep()).isEqualTo(steps.incrementAndGet(n));
                                }
                            }
                        },
                        work -> new Thread(work).start()))
                .toList();
        try (SharedTrack deaf = memory.open(DEFAULTS)) {
            // Its answers fill their ring, and are never read.
            deaf.send(Rig.samples(8000));
            Rig.eventually(() -> IntStream.range(0, steps.length()).allMatch(n -> steps.get(n) > 300));
            assertThat(rig.xi(DEFAULTS, Rig.samples(50), 1)).hasSize(150);
            assertThat(pollers()).hasSizeLessThanOrEqualTo(Math.max(2, cores));
        } finally {
            playing.set(false);
        }
        rigs.forEach(CompletableFuture::join);
    }

    @Test
    void aStoppingServerGivesALastCheckpointAndLeavesNoFile() throws IOException {
        serve();
        try (SharedTrack track = memory.open(DEFAULTS)) {
            step(track);
            rig.close();
            assertThat(folder).isEmptyDirectory();
            refused(() -> step(track), Status.Code.UNAVAILABLE, "the server is stopping");
            Checkpoint last = track.checkpoint();
            assertThat(last.getStep()).isEqualTo(1);
            refused(() -> memory.open(DEFAULTS), Status.Code.UNAVAILABLE, "no server is using " + folder);

            serve();
            try (SharedTrack resumed =
                    memory.open(DEFAULTS.toBuilder().setResume(last.getState()).build())) {
                assertThat(Messages.list(step(resumed).xi()))
                        .isEqualTo(rig.xi(DEFAULTS, new double[] {1, 2, 3, 1, 2, 3}, 1)
                                .subList(3, 6));
            }
        }
    }

    @Test
    void aClientThatDoesNotReadCannotHoldUpAStop() throws IOException {
        serve();
        try (SharedTrack deaf = memory.open(DEFAULTS)) {
            deaf.send(Rig.samples(8000));
            Rig.eventually(() -> rig.metric("echogate_track_steps_total") > 5200);
            rig.close();
            assertThat(folder).isEmptyDirectory();
            Bits bits = new Bits();
            refused(() -> bits.take(deaf, 8000), Status.Code.UNAVAILABLE, "the server is stopping");
            assertThat(bits.steps()).isGreaterThan(5200);
            refused(deaf::checkpoint, Status.Code.UNAVAILABLE, "the server is stopping");
        }
    }
}
