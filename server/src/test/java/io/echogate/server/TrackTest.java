package io.echogate.server;

import static io.echogate.server.Rig.DEFAULTS;
import static io.echogate.server.Rig.PATIENCE;
import static io.echogate.server.Rig.eventually;
import static io.echogate.server.Rig.refused;
import static io.echogate.server.Rig.request;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.echogate.client.EchogateClient;
import io.echogate.client.EstimateArrays;
import io.echogate.core.device.Gates;
import io.echogate.core.lie.Su2Chart;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.formats.Messages;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.Estimates;
import io.echogate.v1.HardwareChoice;
import io.echogate.v1.Mark;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.v1.TrackSetup;
import io.grpc.Context;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.reactivestreams.Subscription;
import reactor.core.Disposable;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;

class TrackTest {
    private static final TrackSetup NOISY = TrackSetup.newBuilder()
            .setHardware(HardwareChoice.newBuilder().setName("coarse"))
            .setNoiseSeed(5)
            .build();

    private Rig rig;

    @BeforeEach
    void start() throws IOException {
        rig = new Rig(new ServerOptions(Rig.SHARED_HOME).mostStreams(3));
    }

    @AfterEach
    void stop() {
        rig.close();
    }

    private List<TrackResponse> once(TrackRequest... requests) {
        return rig.client.trackOnce(Flux.just(requests)).collectList().block(PATIENCE);
    }

    @Test
    void aBareRequestTracksThePapersQubit() {
        double[] samples = Rig.samples(100);
        Estimates estimates = once(request(samples)).get(0).getEstimates();
        assertThat(estimates.getFirstStep()).isEqualTo(1);
        assertThat(estimates.getErrorEstimateList()).hasSize(100).isSorted();
        assertThat(Fidelity.infidelity(Rig.QUBIT.propagate(samples), Messages.unitary(estimates, 99)))
                .isLessThan(1e-9);
        assertThat(new Su2Chart()
                        .element(Messages.array(estimates.getXiList().subList(297, 300)))
                        .distance(Messages.unitary(estimates, 99)))
                .isLessThan(1e-12);
    }

    @Test
    void valuesDependOnTheSeedAndNotOnBatchingOrOtherStreams() {
        double[] samples = Rig.samples(5000);
        Disposable other = rig.client
                .estimates(
                        NOISY,
                        Flux.interval(Duration.ofMillis(1)).onBackpressureDrop().map(tick -> new double[3]))
                .subscribe();
        for (TrackSetup setup : List.of(DEFAULTS, NOISY)) {
            List<Double> single = rig.xi(setup, samples, 1);
            assertThat(single)
                    .hasSize(15_000)
                    .isEqualTo(rig.xi(setup, samples, 77))
                    .isEqualTo(rig.xi(setup, samples, 5000));
        }
        assertThat(rig.xi(NOISY.toBuilder().setNoiseSeed(6).build(), samples, 500))
                .isNotEqualTo(rig.xi(NOISY, samples, 500));
        other.dispose();
    }

    @Test
    void arraysHoldWhatTheMessagesDo() {
        TrackSetup setup = TrackSetup.newBuilder().setModel("whole-pulse").build();
        double[] samples = Rig.samples(102);
        samples[4] = 6;
        Estimates message = rig.client.estimates(setup, Mono.just(samples)).blockLast(PATIENCE);
        EstimateArrays arrays =
                rig.client.estimateArrays(setup, Mono.just(samples)).blockLast(PATIENCE);
        assertThat(Estimates.newBuilder()
                        .setFirstStep(arrays.firstStep())
                        .setStepCount(arrays.stepCount())
                        .addAllXi(Messages.list(arrays.xi()))
                        .addAllUnitaryReal(Messages.list(arrays.unitaryReal()))
                        .addAllUnitaryImag(Messages.list(arrays.unitaryImag()))
                        .addAllErrorEstimate(Messages.list(arrays.errorEstimate()))
                        .addAllOutOfRange(arrays.outOfRange())
                        .addAllPastHorizon(arrays.pastHorizon())
                        .build())
                .isEqualTo(message);
        assertThat(arrays.outOfRange()).containsExactly(1);
    }

    @Test
    void aLargeBatchIsSplitInOrderAndAnOversizedOneRefused() {
        long next = 1;
        for (TrackResponse response : once(request(Rig.samples(200_000)))) {
            assertThat(response.getSerializedSize()).isLessThan(4 << 20);
            assertThat(response.getEstimates().getFirstStep()).isEqualTo(next);
            next += response.getEstimates().getStepCount();
        }
        assertThat(next).isEqualTo(200_001);
        refused(
                rig.client.trackOnce(Mono.just(request(new double[2_400_000]))),
                Status.Code.RESOURCE_EXHAUSTED,
                "16777216");
    }

    @Test
    void marksRangesAndHorizonsAreReported() {
        ComplexMatrix measured = Gates.parse("sx", 2);
        List<TrackResponse> responses = once(
                request(1, 1, 1, 0, 6, 0),
                request(1, 2, 3).toBuilder()
                        .setMark(Mark.newBuilder().setPropagator(Messages.of(measured)))
                        .build());
        assertThat(responses.get(0).getEstimates().getOutOfRangeList()).containsExactly(1);
        assertThat(Fidelity.infidelity(
                        Rig.QUBIT.propagate(new double[] {1, 2, 3}).times(measured),
                        Messages.unitary(responses.get(1).getEstimates(), 0)))
                .isLessThan(1e-11);
        Estimates paper = rig.client
                .estimates(TrackSetup.newBuilder().setModel("whole-pulse").build(), Mono.just(Rig.samples(102)))
                .blockLast(PATIENCE);
        assertThat(paper.getPastHorizonList()).containsExactly(100, 101);
    }

    @ParameterizedTest
    @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, 0})
    void badInputComesAfterEveryEarlierEstimateWhileTheSenderGoesOn(double value) {
        TrackRequest bad = value == 0 ? request(1, 2) : request(0, 0, 0, 0, value, 0);
        for (int attempt = 0; attempt < 15; attempt++) {
            AtomicInteger steps = new AtomicInteger();
            Flux<TrackRequest> requests = Flux.range(0, Integer.MAX_VALUE)
                    .map(n -> n == 40 ? bad : request(Rig.samples(50)))
                    .subscribeOn(Schedulers.boundedElastic());
            refused(
                    rig.client
                            .track(DEFAULTS, requests)
                            .doOnNext(response ->
                                    steps.addAndGet(response.getEstimates().getStepCount())),
                    Status.Code.INVALID_ARGUMENT,
                    value == 0 ? "step 2001: 2 values" : "step 2002: channel y");
            assertThat(steps).hasValue(value == 0 ? 2000 : 2001);
        }
    }

    @Test
    void aReaderThatStopsStallsOnlyItsOwnSender() throws Exception {
        AtomicLong sent = new AtomicLong();
        TrackRequest batch = request(Rig.samples(256));
        BaseSubscriber<TrackResponse> reader = new BaseSubscriber<>() {
            @Override
            protected void hookOnSubscribe(Subscription subscription) {
                request(1);
            }
        };
        rig.client
                .trackOnce(Flux.<TrackRequest>generate(sink -> sink.next(batch))
                        .doOnNext(one -> sent.incrementAndGet())
                        .subscribeOn(Schedulers.boundedElastic()))
                .subscribe(reader);
        assertThat(rig.xi(DEFAULTS, Rig.samples(20_000), 100)).hasSize(60_000);
        eventually(() -> {
            long before = sent.get();
            Thread.sleep(500);
            return before == sent.get();
        });
        long stalled = sent.get();
        assertThat(stalled * batch.getSerializedSize()).isLessThan(4 << 20);
        reader.request(1000);
        eventually(() -> sent.get() > stalled);
        reader.cancel();
        eventually(() -> rig.metric("echogate_track_active_streams") == 0);
    }

    @Test
    void slotsAreLimitedAndFreedEvenDuringTraining() throws Exception {
        TrackSetup slow = TrackSetup.newBuilder()
                .setDevice(DeviceChoice.newBuilder().setName("zz-chain"))
                .build();
        EchogateClient vanishing = EchogateClient.connect("127.0.0.1:" + rig.server.port());
        vanishing.track(slow, Flux.never()).onErrorComplete().subscribe();
        Disposable cancelled = Flux.range(0, 2)
                .flatMap(n -> rig.client.track(slow, Flux.never()))
                .subscribe();
        eventually(() -> rig.metric("echogate_track_active_streams") == 3);
        refused(rig.client.trackOnce(Flux.never()), Status.Code.RESOURCE_EXHAUSTED, "limit of 3 open Track streams");
        cancelled.dispose();
        vanishing.close();
        eventually(() -> rig.metric("echogate_track_active_streams") == 0);
        var timer = Executors.newSingleThreadScheduledExecutor();
        try (var deadline = Context.current().withDeadlineAfter(1, TimeUnit.SECONDS, timer)) {
            deadline.run(() -> refused(rig.client.track(slow, Flux.never()), Status.Code.DEADLINE_EXCEEDED, ""));
            eventually(() -> rig.metric("echogate_track_active_streams") == 0);
        } finally {
            timer.shutdown();
        }
        assertThat(rig.metric("echogate_refusals_total{reason=\"streams\"}")).isEqualTo(1);
    }

    @Test
    void aCheckpointContinuesBitForBitOnAnotherServerAndOnlyWithItsModel(@TempDir Path home) throws IOException {
        double[] samples = Rig.samples(300);
        ByteString state = once(Messages.samples(samples, 0, 300)
                        .setSetup(NOISY)
                        .setCheckpoint(true)
                        .build())
                .get(0)
                .getCheckpoint()
                .getState();
        try (Rig replica = new Rig(new ServerOptions(home))) {
            assertThat(replica.xi(
                            NOISY.toBuilder().clearNoiseSeed().setResume(state).build(),
                            Arrays.copyOfRange(samples, 300, 900),
                            50))
                    .isEqualTo(rig.xi(NOISY, samples, 300).subList(300, 900));
        }
        refused(
                rig.client.track(DEFAULTS.toBuilder().setResume(state).build(), Flux.empty()),
                Status.Code.FAILED_PRECONDITION,
                "another model");
        byte[] damaged = state.toByteArray();
        damaged[200] ^= 1;
        refused(
                rig.client.track(
                        NOISY.toBuilder()
                                .setResume(ByteString.copyFrom(damaged))
                                .build(),
                        Flux.empty()),
                Status.Code.INVALID_ARGUMENT,
                "damaged");
    }

    @Test
    void stoppingGivesALastCheckpoint() {
        StepVerifier.create(
                        rig.client.trackOnce(Flux.just(request(Rig.samples(7))).concatWith(Flux.never())))
                .expectNextCount(1)
                .then(() -> Schedulers.boundedElastic().schedule(rig.server::close))
                .expectNextMatches(last -> last.getCheckpoint().getStep() == 7)
                .expectErrorMatches(error -> Status.fromThrowable(error).getCode() == Status.Code.UNAVAILABLE)
                .verify(PATIENCE);
    }
}
