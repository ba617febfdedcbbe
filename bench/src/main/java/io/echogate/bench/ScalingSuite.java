package io.echogate.bench;

import io.echogate.client.EchogateClient;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.input.Text;
import io.echogate.core.reservoir.Ridge;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import io.echogate.v1.TrackSetup;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

/** Time and live heap at a size and at ten times it. */
final class ScalingSuite {
    private static final double[] BATCH = new Random(1).doubles(3 * 256, -3, 3).toArray();

    private ScalingSuite() {}

    /** Work of some size. It calls the probe once, when it holds the most. */
    private interface Work {
        void run(int size, Runnable probe);
    }

    static void run() throws IOException {
        try (EchogateServer server = new EchogateServer(new ServerOptions(TransportSuite.HOME));
                EchogateClient client = EchogateClient.connect("127.0.0.1:" + server.port())) {
            compare(
                    "stream length, from 256,000 steps",
                    1000,
                    (messages, probe) -> streams(client, 1, messages, probe));
            compare("streams, from 50", 50, (count, probe) -> streams(client, count, 20, probe));
        }
        compare("training rows, from 4,000 × 500", 4000, (rows, probe) -> {
            Ridge ridge = new Ridge(500, 3);
            IntStream.range(0, rows)
                    .forEach(row -> ridge.add(Arrays.copyOfRange(BATCH, row % 256, row % 256 + 500), new double[3]));
            probe.run();
            ridge.solve(1);
        });
        Device pair = BuiltInDevices.named("zz-pair");
        compare(
                "pulse steps, from 100 on zz-pair",
                100,
                (steps, probe) -> new Synthesizer(pair.withShape(pair.shape().override(null, steps, null)))
                        .run(Goal.of(Gates.parse("cnot", 4), Goal.Strategy.COLD), Synthesizer.Models.NONE, iterate -> {
                            if (iterate.iterations() == 1) {
                                probe.run();
                            }
                        }));
    }

    /** All the streams are open at once, and idle while they are probed. */
    private static void streams(EchogateClient client, int count, int messages, Runnable probe) {
        Sinks.Empty<double[]> end = Sinks.empty();
        AtomicInteger left = new AtomicInteger(count * messages);
        Flux.range(0, count)
                .flatMap(
                        n -> client.estimates(
                                TrackSetup.getDefaultInstance(),
                                Flux.range(0, messages).map(m -> BATCH).concatWith(end.asMono())),
                        count)
                .doOnNext(estimates -> {
                    if (left.decrementAndGet() == 0) {
                        probe.run();
                        end.tryEmitEmpty();
                    }
                })
                .blockLast();
    }

    private static long liveBytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }

    private static void compare(String what, int size, Work work) {
        double[][] times = Report.interleaved(
                3,
                5,
                () -> Report.seconds(() -> work.run(10 * size, () -> {})),
                () -> Report.seconds(() -> work.run(size, () -> {})));
        Report.within("10× the " + what, times[0], times[1], 0);
        IntFunction<String> held = amount -> {
            long before = liveBytes();
            AtomicLong during = new AtomicLong(before);
            work.run(amount, () -> during.set(liveBytes()));
            return Text.fixed(Math.max(0, during.get() - before) / 1e6, 1) + " MB";
        };
        Report.line("  heap held", held.apply(10 * size) + " against " + held.apply(size));
    }
}
