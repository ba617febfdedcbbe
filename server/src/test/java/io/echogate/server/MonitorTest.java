package io.echogate.server;

import static io.echogate.server.Rig.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.core.lie.Pauli;
import io.echogate.formats.Messages;
import io.echogate.server.calls.Meters;
import io.echogate.server.models.ModelResolver;
import io.echogate.server.track.BatchScheduler;
import io.echogate.server.track.TrackSession;
import io.echogate.server.track.TrackedStream;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.Frame;
import io.echogate.v1.StreamInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackSetup;
import io.echogate.wire.Packed;
import io.grpc.Status;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;
import reactor.test.StepVerifier;

class MonitorTest {
    @Test
    void framesCoverEveryStepAndKeepPeaks() throws Exception {
        try (Rig rig = new Rig()) {
            Sinks.Many<TrackRequest> requests = Sinks.many().unicast().onBackpressureBuffer();
            rig.client
                    .track(TrackSetup.newBuilder().setName("rig").build(), requests.asFlux())
                    .subscribe();
            Rig.eventually(() -> rig.client.streams().block().size() == 1);
            StreamInfo stream = rig.client.streams().block().get(0);
            assertThat(stream.getName()).isEqualTo("rig");
            List<Frame> frames = new CopyOnWriteArrayList<>();
            var ended = rig.client
                    .watch(stream.getId(), 5)
                    .doOnNext(frames::add)
                    .then()
                    .toFuture();
            AtomicInteger idle = new AtomicInteger();
            Rig.eventually(() -> requests.tryEmitNext(Rig.request(0, 0, 0)).isSuccess()
                    && idle.incrementAndGet() > 0
                    && !frames.isEmpty());
            double[] samples = new double[3000];
            samples[1501] = -7;
            requests.tryEmitNext(Rig.request(samples).toBuilder()
                    .setReference(Messages.of(Pauli.X))
                    .build());
            requests.tryEmitComplete();
            ended.get();
            Frame last = frames.get(frames.size() - 1);
            assertThat(last.getStep()).isEqualTo(1000 + idle.get());
            assertThat(last.getControls().getMinList()).containsExactly(0.0, -7.0, 0.0);
            assertThat(last.getControls().getLastList()).containsOnly(0.0);
            assertThat(last.getOutOfRange()).isEqualTo(1);
            assertThat(last.getTrueError()).isGreaterThan(0.9);
            assertThat(rig.metric("echogate_track_steps_total")).isEqualTo((double) last.getStep());
            assertThat(rig.metric("echogate_track_out_of_range_samples_total")).isEqualTo(1);
            Rig.refused(rig.client.watch(stream.getId(), 5), Status.Code.NOT_FOUND, "no live stream");
        }
    }

    @Test
    void aStuckWatcherLosesFramesAndIsToldHowMany() throws IOException {
        try (Services services = new Services(new ServerOptions(Rig.SHARED_HOME), Meters.NONE)) {
            ModelResolver.Choice choice = services.resolver
                    .choose(DeviceChoice.getDefaultInstance(), "")
                    .block(PATIENCE);
            TrackedStream stream = new TrackedStream(
                    choice,
                    services.resolver.forward(choice, ModelResolver.UNFOLLOWED).block(PATIENCE),
                    Rig.DEFAULTS,
                    1,
                    Meters.NONE);
            TrackSession session = new TrackSession(stream, new BatchScheduler());
            services.monitor.add(stream.live());
            AtomicInteger seenByOther = new AtomicInteger();
            StepVerifier.create(services.monitor.watch(1, 50), 0)
                    .then(() -> {
                        services.monitor.watch(1, 50).subscribe(frame -> seenByOther.incrementAndGet());
                        Rig.eventually(() -> Flux.from(session.answer(new Packed<>(
                                                        TrackRequest.getDefaultInstance(), new double[] {1, 2, 3})))
                                                .blockLast()
                                        != null
                                && seenByOther.get() > 10);
                    })
                    .thenRequest(1)
                    .assertNext(frame -> {
                        assertThat(frame.getDropped()).isGreaterThanOrEqualTo(10);
                        assertThat(frame.getStepCount()).isEqualTo(frame.getStep());
                    })
                    .thenCancel()
                    .verify(PATIENCE);
        }
    }
}
