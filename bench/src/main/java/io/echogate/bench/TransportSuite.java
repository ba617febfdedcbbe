package io.echogate.bench;

import io.echogate.client.EchogateClient;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.forward.Tracker;
import io.echogate.core.forward.TrackerTraining;
import io.echogate.core.math.Statistics;
import io.echogate.formats.Messages;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.Target;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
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
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Track over loopback TCP. The client and the server share this process and its cores. */
final class TransportSuite {
    static final Path HOME = Path.of("target", "bench-home");

    private static final int ROUNDS = 9;
    private static final int TRIPS = 10_000;
    private static final int BATCH = 256;
    private static final int MESSAGES = 8000;
    private static final double[] SAMPLES =
            new Random(1).doubles(3 * BATCH, -3, 3).toArray();

    private TransportSuite() {}

    static void run() throws IOException {
        Server echo = RoundTrips.echo();
        try (EchogateServer server = new EchogateServer(new ServerOptions(HOME).httpPort(0));
                EchogateClient client = EchogateClient.connect("127.0.0.1:" + server.port());
                EchogateClient others = EchogateClient.connect("127.0.0.1:" + server.port())) {
            latency(channel(server.port()), channel(echo.getPort()), others);
            Tracker tracker =
                    new Tracker(TrackerTraining.train(BuiltInDevices.named(BuiltInDevices.DEFAULT), 1, fraction -> {}));
            double[][] times = Report.interleaved(
                    4,
                    ROUNDS,
                    () -> perStep(client, others, 0),
                    () -> Report.seconds(() -> IntStream.range(0, MESSAGES).forEach(n -> tracker.play(SAMPLES)))
                            / MESSAGES
                            / BATCH,
                    () -> perStep(client, others, 10));
            Report.faster("a step at 256 a message, against in process", times[0], times[1], 0.6);
            Report.faster("the same with ten watchers, against none", times[2], times[0], 0.9);
        } finally {
            echo.shutdownNow();
        }
    }

    private static ManagedChannel channel(int port) {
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
        for (int round = 0; round < 8 + ROUNDS; round++) {
            trips.get(0).add(RoundTrips.measure(track, TRIPS));
            trips.get(1).add(RoundTrips.measure(echo, TRIPS));
            Disposable busy = Flux.range(0, 16)
                    .flatMap(n -> others.synthesize(heavy).repeat())
                    .subscribe();
            trips.get(2).add(RoundTrips.measure(track, TRIPS));
            busy.dispose();
            Mono.delay(Duration.ofMillis(200)).block();
        }
        BiFunction<Integer, Double, double[]> quantile = (kind, fraction) -> trips.get(kind).stream()
                .skip(8)
                .mapToDouble(times -> Statistics.quantile(times, fraction))
                .toArray();
        Report.within("round trip, median, against a bare echo", quantile.apply(0, 0.5), quantile.apply(1, 0.5), 1.25);
        Report.within("round trip, p99, against a bare echo", quantile.apply(0, 0.99), quantile.apply(1, 0.99), 1.5);
        Report.within(
                "p99 with the synthesis pool busy, against idle", quantile.apply(2, 0.99), quantile.apply(0, 0.99), 3);
        track.shutdownNow();
        echo.shutdownNow();
    }

    /** Through the resuming client, as a user's stream goes. Watchers ask for ten frames a second. */
    private static double perStep(EchogateClient client, EchogateClient others, int watchers) {
        Flux<TrackRequest> requests = Flux.range(0, MESSAGES)
                .map(n -> Messages.samples(SAMPLES, 0, SAMPLES.length).build());
        return Report.seconds(() -> client.track(TrackSetup.getDefaultInstance(), requests)
                        .filter(TrackResponse::hasInfo)
                        .flatMap(first -> Flux.range(0, watchers)
                                .flatMap(n -> others.watch(first.getInfo().getStreamId(), 10)))
                        .blockLast())
                / MESSAGES
                / BATCH;
    }
}
