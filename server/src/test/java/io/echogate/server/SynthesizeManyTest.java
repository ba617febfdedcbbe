package io.echogate.server;

import static io.echogate.server.Rig.PATIENCE;
import static io.echogate.server.Rig.eventually;
import static io.echogate.server.Rig.refused;
import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.bridge.ClientBridge;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.formats.Messages;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.Strategy;
import io.echogate.v1.SynthesisServiceGrpc;
import io.echogate.v1.SynthesizeManyRequest;
import io.echogate.v1.SynthesizeManyResponse;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.echogate.v1.Target;
import io.grpc.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.Disposable;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

class SynthesizeManyTest {
    private static final SynthesizeRequest COLD =
            SynthesizeRequest.newBuilder().setStrategy(Strategy.STRATEGY_COLD).build();

    private static List<Target> gates(String... names) {
        return Stream.of(names)
                .map(name -> Target.newBuilder().setGate(name).build())
                .toList();
    }

    private static Flux<SynthesizeResponse> results(Rig rig, SynthesizeRequest setup, Publisher<List<Target>> lists) {
        return rig.client.synthesizeMany(setup, lists).concatMapIterable(SynthesizeManyResponse::getResultsList);
    }

    @ParameterizedTest
    @CsvSource({"paper-qubit, 2, 1500", "zz-pair, 4, 40"})
    void eachResultReplaysToItsOwnTargetAndIsThatOfALoneCall(String device, int size, int count) throws IOException {
        Random random = new Random(3);
        List<ComplexMatrix> gates = Stream.generate(() -> ComplexMatrix.haar(size, random))
                .limit(count)
                .toList();
        List<Target> targets = gates.stream()
                .map(gate -> Target.newBuilder().setMatrix(Messages.of(gate)).build())
                .toList();
        SynthesizeRequest setup = SynthesizeRequest.newBuilder()
                .setDevice(DeviceChoice.newBuilder().setName(device))
                .setTrain(true)
                .build();
        try (Rig rig = new Rig()) {
            List<SynthesizeResponse> results = results(
                            rig, setup, Flux.fromIterable(targets).buffer(37))
                    .collectList()
                    .block(PATIENCE);
            assertThat(results).hasSize(count).allMatch(SynthesizeResponse::getReached);
            for (int i = 0; i < count; i += count / 20) {
                SynthesizeResponse result = results.get(i);
                double replayed = Fidelity.infidelity(
                        gates.get(i),
                        BuiltInDevices.named(device)
                                .propagate(Messages.array(result.getPulse().getSamplesList())));
                assertThat(replayed).isLessThan(1e-10);
                assertThat(Math.sqrt(replayed) - Math.sqrt(result.getInfidelity()))
                        .isBetween(-1e-13, 1e-13);
                assertThat(rig.client
                                .synthesize(setup.toBuilder()
                                        .setTarget(targets.get(i))
                                        .build())
                                .blockLast(PATIENCE))
                        .isEqualTo(result);
            }
        }
    }

    @Test
    void aTargetIsAnsweredBeforeTheNextIsSentAndATrainingIsReported(@TempDir Path home) throws IOException {
        try (Rig rig = new Rig(new ServerOptions(home))) {
            Sinks.Many<List<Target>> targets = Sinks.many().unicast().onBackpressureBuffer();
            List<String> trainings = new CopyOnWriteArrayList<>();
            Iterator<SynthesizeResponse> results = rig.client
                    .synthesizeMany(
                            SynthesizeRequest.newBuilder().setTrain(true).build(), targets.asFlux())
                    .doOnNext(response -> trainings.add(response.getProgress().getTraining()))
                    .concatMapIterable(SynthesizeManyResponse::getResultsList)
                    .timeout(PATIENCE)
                    .toIterable()
                    .iterator();
            for (String gate : List.of("h", "rx(90)", "x")) {
                targets.tryEmitNext(gates(gate));
                SynthesizeResponse result = results.next();
                assertThat(result.getStart()).isEqualTo(SynthesizeResponse.Start.START_LEARNED);
                assertThat(result.getNoticesCount()).isEqualTo(gate.equals("rx(90)") ? 1 : 0);
            }
            targets.tryEmitComplete();
            assertThat(results.hasNext()).isFalse();
            assertThat(trainings).contains("one-qubit atlas for paper-qubit");
        }
    }

    @Test
    void aBadTargetEndsTheCallAfterTheResultsBeforeIt() throws IOException {
        try (Rig rig = new Rig()) {
            for (String bad : List.of("hh", "cz")) {
                List<Target> targets =
                        new ArrayList<>(Collections.nCopies(200, gates("x").get(0)));
                targets.addAll(gates(bad, "h", "h"));
                AtomicLong answered = new AtomicLong();
                refused(
                        rig.client
                                .synthesizeMany(COLD, Flux.just(targets))
                                .doOnNext(response -> answered.addAndGet(response.getResultsCount())),
                        Status.Code.INVALID_ARGUMENT,
                        bad.equals("cz") ? "the target is 4×4" : "target: unknown gate");
                assertThat(answered).hasValue(200);
            }
            refused(
                    results(rig, Rig.gate("h").build(), Flux.empty()),
                    Status.Code.INVALID_ARGUMENT,
                    "setup: it has a target");
        }
        try (EmbeddedServer server = new EmbeddedServer(new ServerOptions(Rig.SHARED_HOME))) {
            SynthesizeManyRequest setup =
                    SynthesizeManyRequest.newBuilder().setSetup(COLD).build();
            refused(
                    ClientBridge.call(
                            server.channel(), SynthesisServiceGrpc.getSynthesizeManyMethod(), Flux.just(setup, setup)),
                    Status.Code.INVALID_ARGUMENT,
                    "only in the first message");
        }
    }

    @Test
    void aReaderThatStopsStopsTheSearches() throws Exception {
        try (Rig rig = new Rig()) {
            Flux<List<Target>> endless =
                    Flux.just(Collections.nCopies(100, gates("x").get(0))).repeat();
            Disposable stalled = rig.client
                    .synthesizeMany(COLD, endless)
                    .onErrorComplete()
                    .subscribeWith(new BaseSubscriber<Object>() {
                        @Override
                        protected void hookOnSubscribe(Subscription subscription) {
                            request(1);
                        }
                    });
            String reached = "echogate_syntheses_total{outcome=\"reached\"}";
            eventually(() -> {
                double before = rig.metric(reached);
                Thread.sleep(300);
                return before > 0 && rig.metric(reached) == before;
            });
            assertThat(rig.metric(reached)).isLessThan(5000);
            stalled.dispose();
        }
    }

    @Test
    void aSlowListHoldsUpNoOtherCallAndStopsWhenCancelled() throws Exception {
        SynthesizeRequest slow = SynthesizeRequest.newBuilder()
                .setDevice(DeviceChoice.newBuilder().setName("zz-chain").setSteps(2000))
                .setRobustGain(0.2)
                .build();
        try (Rig rig = new Rig()) {
            List<SynthesizeManyResponse> heard = new CopyOnWriteArrayList<>();
            Disposable call = rig.client
                    .synthesizeMany(slow, Flux.just(gates("toffoli", "toffoli", "toffoli")))
                    .subscribe(heard::add);
            rig.xi(Rig.DEFAULTS, Rig.samples(1), 1);
            assertThat(results(rig, COLD, Flux.just(gates("h", "x"))).count().block(PATIENCE))
                    .isEqualTo(2);
            assertThat(heard).allMatch(SynthesizeManyResponse::hasProgress);
            call.dispose();
            eventually(() -> rig.metric("echogate_syntheses_total{outcome=\"cancelled\"}") >= 1);
        }
    }
}
