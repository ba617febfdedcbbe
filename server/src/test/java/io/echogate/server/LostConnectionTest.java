package io.echogate.server;

import static io.echogate.server.Rig.DEFAULTS;
import static io.echogate.server.Rig.PATIENCE;
import static io.echogate.server.Rig.eventually;
import static io.echogate.server.Rig.refused;
import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.client.ClientOptions;
import io.echogate.client.EchogateClient;
import io.echogate.v1.Estimates;
import io.grpc.Context;
import io.grpc.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

/** What the resuming client retries, and what it must not. */
class LostConnectionTest {
    private static final String OPEN_STREAMS = "echogate_track_active_streams";
    private static final Flux<double[]> SEVEN_STEPS = Flux.just(Rig.samples(7));

    private final List<String> notices = new CopyOnWriteArrayList<>();
    private Rig rig;
    private Relay relay;
    private EchogateClient client;

    @BeforeEach
    void start() throws IOException {
        rig = new Rig();
        relay = new Relay(rig.server.port());
        client = EchogateClient.connect(new ClientOptions(relay.address()).notices(notices::add));
    }

    @AfterEach
    void stop() throws IOException {
        client.close();
        relay.close();
        rig.close();
    }

    @Test
    void aStreamThatLosesItsServerBeforeTheFirstAnswerStartsAgain() throws Exception {
        client.devices().block(PATIENCE);
        relay.loseAnswers();
        var first = client.estimates(DEFAULTS, SEVEN_STEPS.concatWith(Flux.never()))
                .next()
                .toFuture();
        eventually(() -> rig.metric(OPEN_STREAMS) == 1);
        relay.cut();
        assertThat(first.get().getXiList()).isEqualTo(rig.xi(DEFAULTS, Rig.samples(7), 7));
        assertThat(notices).singleElement().asString().contains("after step 0");
    }

    @Test
    void aServerThatWasNeverReachedIsReportedAtOnce() throws IOException {
        relay.close();
        refused(client.estimates(DEFAULTS, SEVEN_STEPS), Status.Code.UNAVAILABLE, "");
        assertThat(notices).isEmpty();
    }

    @Test
    void aServerThatStaysAwayIsNamedWithTheLastStep() {
        String address = "127.0.0.1:" + rig.server.port();
        try (EchogateClient hasty = EchogateClient.connect(
                new ClientOptions(address).patience(Duration.ofSeconds(1)).notices(notices::add))) {
            Flux<Estimates> stream = hasty.estimates(DEFAULTS, SEVEN_STEPS.concatWith(Flux.never()))
                    .doOnNext(first -> Schedulers.boundedElastic().schedule(rig.server::close));
            refused(stream, Status.Code.UNAVAILABLE, address + " after step 7, and it did not come back");
        }
        assertThat(notices).singleElement().asString().contains("trying to resume");
    }

    @Test
    void aSourceThatFailsAsAConnectionDoesIsNotRetried() {
        Throwable lostRig =
                Status.UNAVAILABLE.withDescription("the rig is gone").asRuntimeException();
        refused(
                client.estimates(DEFAULTS, SEVEN_STEPS.concatWith(Flux.error(lostRig))),
                Status.Code.UNAVAILABLE,
                "the rig is gone");
        assertThat(notices).isEmpty();
    }

    @Test
    void theCallersContextStillEndsAStreamThatHasResumed() throws Exception {
        Sinks.Many<double[]> samples = Sinks.many().unicast().onBackpressureBuffer();
        AtomicInteger answers = new AtomicInteger();
        try (Context.CancellableContext context = Context.current().withCancellation()) {
            var stream = context.call(() -> client.estimates(DEFAULTS, samples.asFlux())
                    .doOnNext(estimates -> answers.incrementAndGet())
                    .then()
                    .toFuture());
            samples.tryEmitNext(new double[3]).orThrow();
            eventually(() -> answers.get() == 1);
            relay.cut();
            samples.tryEmitNext(new double[3]).orThrow();
            eventually(() -> answers.get() == 2);
            context.cancel(null);
            refused(Mono.fromFuture(stream), Status.Code.CANCELLED, "");
        }
        assertThat(notices).hasSize(1);
    }

    @Test
    void aClientThatVanishesSilentlyLosesItsSlot() {
        client.trackOnce(Flux.never()).onErrorComplete().subscribe();
        eventually(() -> rig.metric(OPEN_STREAMS) == 1);
        relay.loseEverything();
        eventually(() -> rig.metric(OPEN_STREAMS) == 0);
    }
}
