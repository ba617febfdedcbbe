package io.echogate.bench;

import io.echogate.client.EchogateClient;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.math.Statistics;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.Tracker;
import io.echogate.core.track.TrackerTraining;
import io.echogate.core.track.Trajectory;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.Target;
import io.echogate.v1.TrackSetup;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Track over loopback TCP with the client and the server in this one process. */
final class TransportSuite {
    static final Path HOME = Path.of("target", "bench-home");

    private static final int ROUNDS = 31;
    private static final int WARM_UP = 15;
    private static final int TRIPS = 5000;
    static final int BATCH = TrackerStep.BATCH;
    static final int MESSAGES = 4000;
    static final double[] SAMPLES = new Random(1).doubles(3 * BATCH, -3, 3).toArray();

    private static final Flux<double[]> BATCHES = Flux.range(0, MESSAGES).map(n -> SAMPLES);

    private TransportSuite() {}

    static void run() throws IOException {
        Server echo = RoundTrips.echo();
        try (EchogateServer server = new EchogateServer(new ServerOptions(HOME).httpPort(0));
                EchogateClient client = EchogateClient.connect("127.0.0.1:" + server.port());
                EchogateClient others = EchogateClient.connect("127.0.0.1:" + server.port())) {
            latency(channel(server.port()), channel(echo.getPort()), others);
            ForwardModel model = TrackerTraining.train(BuiltInDevices.named(BuiltInDevices.DEFAULT), 1, fraction -> {});
            double[][] times = Report.interleaved(
                    WARM_UP / 2,
                    ROUNDS,
                    () -> perStep(client.estimateArrays(TrackSetup.getDefaultInstance(), BATCHES)),
                    () -> inProcess(model),
                    () -> IntStream.range(0, 2)
                            .parallel()
                            .mapToDouble(core -> inProcess(model))
                            .average()
                            .orElseThrow(),
                    () -> perStep(client.estimates(TrackSetup.getDefaultInstance(), BATCHES)));
            Report.faster("a step at 256 a message, against in process", times[0], times[1], 0.6);
            Report.faster("  read as generated messages", times[3], times[1], 0.6);
            Report.faster("  in process with two cores busy, against one", times[2], times[1], 0);
            watchers(client, others);
        } finally {
            echo.shutdownNow();
        }
    }

    static double inProcess(ForwardModel model) {
        Tracker tracker = new Tracker(model);
        Trajectory estimates = Trajectory.of(2, BATCH);
        return Report.seconds(
                        () -> IntStream.range(0, MESSAGES).forEach(n -> tracker.run(SAMPLES, 0, BATCH, estimates)))
                / MESSAGES
                / BATCH;
    }

    static ManagedChannel channel(int port) {
        return ManagedChannelBuilder.forAddress("127.0.0.1", port)
                .usePlaintext()
                .directExecutor()
                .build();
    }

    private static void latency(ManagedChannel track, ManagedChannel echo, EchogateClient others) {
        SynthesizeRequest heavy = SynthesizeRequest.newBuilder()
                .setTarget(Target.newBuilder().setGate("toffoli"))
                .setDevice(DeviceChoice.newBuilder().setName("zz-chain"))
                .build();
        List<List<double[]>> trips = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (int round = 0; round < WARM_UP + ROUNDS; round++) {
            trips.get(0).add(RoundTrips.measure(track, TRIPS));
            trips.get(1).add(RoundTrips.measure(echo, TRIPS));
            Disposable busy = Flux.range(0, 16)
                    .flatMap(n -> others.synthesize(heavy).repeat())
                    .subscribe();
            trips.get(2).add(RoundTrips.measure(track, TRIPS));
            busy.dispose();
            pause(100);
        }
        BiFunction<Integer, Double, double[]> quantile = (kind, fraction) -> trips.get(kind).stream()
                .skip(WARM_UP)
                .mapToDouble(times -> Statistics.quantile(times, fraction))
                .toArray();
        Report.within("round trip, median, against a bare echo", quantile.apply(0, 0.5), quantile.apply(1, 0.5), 1.25);
        Report.within("round trip, p99, against a bare echo", quantile.apply(0, 0.99), quantile.apply(1, 0.99), 1.5);
        Report.within(
                "p99 with the synthesis pool busy, against idle", quantile.apply(2, 0.99), quantile.apply(0, 0.99), 3);
        track.shutdownNow();
        echo.shutdownNow();
    }

    private static double perStep(Flux<?> estimates) {
        return Report.seconds(estimates::blockLast) / MESSAGES / BATCH;
    }

    /** One stream runs throughout, and watchers that ask for ten frames a second come and go. */
    private static void watchers(EchogateClient client, EchogateClient others) {
        AtomicLong steps = new AtomicLong();
        AtomicBoolean playing = new AtomicBoolean(true);
        CompletableFuture<Void> ended = client.estimateArrays(
                        TrackSetup.getDefaultInstance(), BATCHES.repeat(playing::get))
                .doOnNext(estimates -> steps.addAndGet(estimates.stepCount()))
                .then()
                .toFuture();
        long id = others.streams()
                .repeat()
                .flatMapIterable(streams -> streams)
                .next()
                .blockOptional()
                .orElseThrow()
                .getId();
        IntToDoubleFunction perStep = count -> {
            Disposable watching =
                    Flux.range(0, count).flatMap(n -> others.watch(id, 10)).subscribe();
            pause(50);
            long before = steps.get();
            double seconds = Report.seconds(() -> pause(300)) / (steps.get() - before);
            watching.dispose();
            return seconds;
        };
        double[][] times = Report.interleaved(
                WARM_UP, 2 * ROUNDS + 1, () -> perStep.applyAsDouble(10), () -> perStep.applyAsDouble(0));
        playing.set(false);
        ended.join();
        Report.faster("over TCP with ten watchers, against none", times[0], times[1], 0.9);
    }

    static void pause(int millis) {
        Mono.delay(Duration.ofMillis(millis)).block();
    }
}
