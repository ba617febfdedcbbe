package io.echogate.bench;

import io.echogate.client.SharedMemory;
import io.echogate.client.SharedTrack;
import io.echogate.core.math.Statistics;
import io.echogate.v1.TrackSetup;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Track between two processes, through shared memory and over loopback TCP to the same server. */
final class SharedMemorySuite {
    private static final int WARM_UP = 12;
    private static final int ROUNDS = 15;
    private static final int TCP_TRIPS = 10_000;
    private static final int SHARED_TRIPS = 100_000;

    /** Nearly fills the response ring, so that the server works on through a short pause of the client's. */
    static final int BATCHES_IN_FLIGHT = 16;

    private SharedMemorySuite() {}

    static void run() throws IOException {
        try (ServerProcess server = new ServerProcess();
                SharedTrack track = SharedMemory.offeredBy(server.address()).open(TrackSetup.getDefaultInstance())) {
            latency(track, TransportSuite.channel(server.port));
            double[][] times = Report.interleaved(
                    WARM_UP,
                    ROUNDS,
                    () -> perStep(track, BATCHES_IN_FLIGHT),
                    () -> perStep(track, 1),
                    server::inProcess);
            Report.faster("16 batches of 256 in flight, against in process", times[0], times[2], 0.8);
            Report.faster("  waiting for each answer", times[1], times[2], 0);
            idle(server, track);
        }
    }

    private static void latency(SharedTrack track, ManagedChannel tcp) {
        double[][] samples = new double[SHARED_TRIPS][];
        Random random = new Random(1);
        for (int trip = 0; trip < samples.length; trip++) {
            samples[trip] = random.doubles(3, -3, 3).toArray();
        }
        List<double[]> shared = new ArrayList<>();
        List<double[]> socket = new ArrayList<>();
        for (int round = 0; round < WARM_UP + ROUNDS; round++) {
            shared.add(roundTrips(track, samples));
            // The server's thread spins for a while yet, which would be unfair to TCP.
            TransportSuite.pause(100);
            socket.add(RoundTrips.measure(tcp, TCP_TRIPS));
        }
        tcp.shutdownNow();
        Report.faster("round trip, median, against TCP", at(shared, 0.5), at(socket, 0.5), 15);
        Report.faster("  p99", at(shared, 0.99), at(socket, 0.99), 0);
        Report.faster("  p99.9", at(shared, 0.999), at(socket, 0.999), 0);
    }

    private static double[] roundTrips(SharedTrack track, double[][] samples) {
        double[] times = new double[samples.length];
        for (int trip = 0; trip < times.length; trip++) {
            times[trip] = roundTrip(track, samples[trip]);
        }
        return times;
    }

    private static double roundTrip(SharedTrack track, double[] sample) {
        long start = System.nanoTime();
        track.send(sample);
        track.take();
        return (System.nanoTime() - start) * 1e-9;
    }

    private static double[] at(List<double[]> rounds, double fraction) {
        return rounds.stream()
                .skip(WARM_UP)
                .mapToDouble(times -> Statistics.quantile(times, fraction))
                .toArray();
    }

    private static double perStep(SharedTrack track, int inFlight) {
        return perStep(track, TransportSuite.SAMPLES, TransportSuite.MESSAGES, inFlight);
    }

    static double perStep(SharedTrack track, double[] batch, int messages, int inFlight) {
        long total = (long) messages * TransportSuite.BATCH;
        long start = System.nanoTime();
        for (long sent = 0, answered = 0; answered < total; ) {
            if (sent < total && sent - answered <= (inFlight - 1L) * TransportSuite.BATCH) {
                track.send(batch);
                sent += TransportSuite.BATCH;
            } else {
                answered += track.take().stepCount();
            }
        }
        return (System.nanoTime() - start) * 1e-9 / total;
    }

    private static void idle(ServerProcess server, SharedTrack track) {
        double[] wakings = new double[ROUNDS];
        for (int round = 0; round < wakings.length; round++) {
            TransportSuite.pause(100);
            wakings[round] = roundTrip(track, new double[] {1, 2, 3});
        }
        TransportSuite.pause(200);
        Duration before = server.processorTime();
        double seconds = Report.seconds(() -> TransportSuite.pause(3000));
        double share = server.processorTime().minus(before).toNanos() * 1e-9 / seconds;
        Report.line("  the server with an idle stream", Report.figure(100 * share) + "% of a core");
        Report.line("  the first round trip after idling", Report.time(Statistics.median(wakings)));
    }
}
