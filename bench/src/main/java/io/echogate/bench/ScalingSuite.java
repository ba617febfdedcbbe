package io.echogate.bench;

import io.echogate.client.EchogateClient;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Circuit;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.device.PulseShape;
import io.echogate.core.input.Text;
import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Ridge;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import io.echogate.v1.TrackSetup;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

/** Time and live heap at a size and at ten times it, and as a circuit grows. */
final class ScalingSuite {
    private static final double[] BATCH = new Random(1).doubles(3 * 256, -3, 3).toArray();

    private static final double GHZ = 2 * Math.PI;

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
        circuits("flux-pair", "cz");
        circuits("cr-pair", "cnot");
    }

    private static void circuits(String name, String gate) {
        Device pair = BuiltInDevices.named(name);
        Goal goal = EntanglerSuite.goal(pair, Gates.parse(gate, 4));
        PulseShape shape = pair.shape();
        compare(
                "pulse steps, from " + shape.steps() + " on " + name,
                shape.steps(),
                (steps, probe) -> search(
                        pair.withShape(new PulseShape(shape.duration(), steps, shape.modes(), shape.zeroEnds(), false)),
                        goal,
                        probe));
        Work levels = (modes, probe) -> search(withIdleModes(pair, modes), goal, probe);
        for (int modes = 0; modes <= 2; modes++) {
            int size = modes;
            Device device = withIdleModes(pair, modes);
            String work = gate + " on " + name + " with " + device.dimension() + " levels";
            Outcome first = new Synthesizer(device).run(goal, Synthesizer.Models.NONE);
            if (!first.reached()) {
                Report.line(
                        work,
                        "NOT REACHED: " + Text.scientific(first.best().infidelity()) + " after "
                                + first.best().iterations() + " refinements");
                continue;
            }
            double[] times = Report.interleaved(0, 3, () -> Report.seconds(() -> levels.run(size, () -> {})))[0];
            Report.line(work, Report.time(Statistics.median(times)) + ", " + held(levels, modes) + " of heap");
        }
    }

    /** The probe comes with the first pulse that a descent has made. */
    private static void search(Device device, Goal goal, Runnable probe) {
        AtomicBoolean probed = new AtomicBoolean();
        EntanglerSuite.search(device, goal, iterate -> {
            if (iterate.iterations() > 0 && !probed.getAndSet(true)) {
                probe.run();
            }
        });
    }

    /** The pair with a further transmon coupled to one qubit or to each, 1.5 GHz above it. Each triples the levels. */
    private static Device withIdleModes(Device pair, int count) {
        Circuit circuit = Objects.requireNonNull(pair.circuit());
        List<Circuit.Transmon> transmons = new ArrayList<>(circuit.transmons());
        List<Circuit.Coupling> couplings = new ArrayList<>(circuit.couplings());
        for (int q = 0; q < count; q++) {
            Circuit.Transmon qubit = transmons.get(q);
            couplings.add(new Circuit.Coupling(q, transmons.size(), 0.02 * GHZ));
            transmons.add(new Circuit.Transmon(
                    "mode" + q, qubit.frequency() + 1.5 * GHZ, qubit.anharmonicity(), 3, true, qubit.t1(), qubit.t2()));
        }
        return new Circuit(
                        transmons,
                        couplings,
                        circuit.drives(),
                        circuit.fluxes(),
                        transmons.stream().map(Circuit.Transmon::frequency).toList())
                .tunedUp()
                .device(pair.name(), pair.shape(), true, List.of());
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
        // The serial collector leaves some dead objects in place, except in every fourth full collection.
        return LongStream.generate(ScalingSuite::collected).limit(4).min().orElseThrow();
    }

    private static long collected() {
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
        Report.line("  heap held", held(work, 10 * size) + " against " + held(work, size));
    }

    private static String held(Work work, int size) {
        long before = liveBytes();
        AtomicLong during = new AtomicLong(before);
        work.run(size, () -> during.set(liveBytes()));
        return Text.fixed(Math.max(0, during.get() - before) / 1e6, 1) + " MB";
    }
}
