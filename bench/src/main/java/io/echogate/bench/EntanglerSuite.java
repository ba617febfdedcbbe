package io.echogate.bench;

import io.echogate.core.atlas.Entanglers;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.device.Plant;
import io.echogate.core.lie.Pauli;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Neighbourhood;
import io.echogate.core.synthesis.Synthesizer;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Cold entangling gates on the built-in circuits, beside GRAPE. Each round has a gate of its own, close to the named one. */
final class EntanglerSuite {
    private static final int ROUNDS = 7;
    private static final double WARM_UP_SECONDS = 4;
    private static final double STRIDE = 0.01;
    private static final int MOST_ITERATIONS = 200;

    private EntanglerSuite() {}

    static void run() {
        IntFunction<ComplexMatrix> nearCz = n -> Entanglers.CPHASE.gate(Math.PI - STRIDE * n);
        beside("cz", "flux-pair", nearCz);
        beside("cz", "coupler-pair", nearCz);
        beside(
                "cnot",
                "cr-pair",
                n -> Pauli.word("IX").times(0, STRIDE * n / 2).exp().times(Gates.parse("cnot", 4)));
    }

    static Goal goal(Device device, ComplexMatrix gate) {
        return Goal.of(gate, Goal.Strategy.COLD).withVirtualZ().withInfidelity(Goal.defaultInfidelity(device));
    }

    static void search(Device device, Goal goal, Synthesizer.Listener listener) {
        if (!new Synthesizer(device)
                .run(goal, Synthesizer.Models.NONE, listener)
                .reached()) {
            throw new IllegalStateException("a gate was not reached on " + device.name());
        }
    }

    private static void beside(String gate, String name, IntFunction<ComplexMatrix> gates) {
        Device device = BuiltInDevices.named(name);
        List<Goal> goals = IntStream.range(0, ROUNDS)
                .mapToObj(n -> goal(device, gates.apply(n)))
                .toList();
        double[] oneCore = timed(n -> search(device, goals.get(n), iterate -> {}));
        double[] twoCores = timed(n -> search(device, goals.get(n), new SpareCore()));
        Neighbourhood searches = new Neighbourhood(Plant.exact(device), goals.get(0), iterate -> {});
        List<Neighbourhood.Solution> starts =
                goals.stream().map(goal -> searches.firstStart(goal.gate())).toList();
        double[] descents = timed(n -> descend(searches, goals.get(n), starts.get(n)));
        double[] peer = CircuitPeer.run(device, goals, starts);
        Report.faster(gate + " on " + name + ", from GRAPE's start", descents, peer, 10);
        Report.faster("  the whole search on two cores, against that GRAPE", twoCores, peer, 0);
        Report.line("  the whole search on one core", Report.time(Statistics.median(oneCore)));
    }

    /** The peer's task: to meet the threshold from a given pulse, whatever the energy. */
    private static void descend(Neighbourhood searches, Goal goal, Neighbourhood.Solution start) {
        if (searches.nearest(goal.gate(), start.guard(), start.parameters(), goal.infidelity(), MOST_ITERATIONS)
                        .infidelity()
                > goal.infidelity()) {
            throw new IllegalStateException(
                    "a descent fell short on " + start.guard().space().device().name());
        }
    }

    private static double[] timed(IntConsumer round) {
        double spent = 0;
        for (int n = 0; spent < WARM_UP_SECONDS; n++) {
            int warming = n % ROUNDS;
            spent += Report.seconds(() -> round.accept(warming));
        }
        return IntStream.range(0, ROUNDS)
                .mapToDouble(n -> Report.seconds(() -> round.accept(n)))
                .toArray();
    }

    /** As an idle server answers. */
    private static final class SpareCore implements Synthesizer.Listener {
        @Override
        public void improved(Iterate iterate) {}

        @Override
        public boolean coreIsSpare() {
            return true;
        }
    }
}
