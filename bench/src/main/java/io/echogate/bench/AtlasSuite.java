package io.echogate.bench;

import io.echogate.core.atlas.AtlasTraining;
import io.echogate.core.atlas.Entanglers;
import io.echogate.core.atlas.Family;
import io.echogate.core.atlas.TrainedAtlas;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Plant;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.core.twin.DeviceTwin;
import io.echogate.formats.plots.Plot;
import io.echogate.sim.HiddenDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Atlases on gates that their training has not seen: the single pass's accuracy, and the lead over a cold search. */
final class AtlasSuite {
    private static final int GATES = 200;
    private static final int ROUNDS = 5;
    private static final int JUDGED_GATES = 12;
    private static final double ROUND_SECONDS = 0.5;
    private static final double TEXTBOOK_THRESHOLD = 1e-8;

    private final Device device;
    private final Synthesizer synthesizer;
    private final Synthesizer.Models cold;
    private final Synthesizer.Models learned;
    private final List<ComplexMatrix> gates;

    private AtlasSuite(String label, Device device, @Nullable Plant twin) {
        this.device = device;
        synthesizer = new Synthesizer(device);
        Family family = Family.of(device, device.circuit() != null).get(0);
        gates = family instanceof Entanglers entanglers
                ? new Random(6)
                        .doubles(GATES)
                        .map(entanglers::angleAt)
                        .mapToObj(entanglers::gate)
                        .toList()
                : SynthesisSuite.learnable(device, GATES);
        long start = System.nanoTime();
        TrainedAtlas atlas =
                AtlasTraining.trainAny(twin == null ? Plant.exact(device) : twin, family, 1, fraction -> {});
        Report.line(label + ", " + family.label(), "trained in " + Report.time((System.nanoTime() - start) * 1e-9));
        cold = new Synthesizer.Models(null, twin, twin != null);
        learned = new Synthesizer.Models(atlas.pulses(), twin, twin != null, twin != null);
    }

    static void nominal() throws IOException {
        List<String> names =
                List.of("paper-qubit", "xy-qubit", "transmon", "zz-pair", "flux-pair", "cr-pair", "coupler-pair");
        Plot plot = new Plot(
                        "An atlas's lead over a cold search, verification included",
                        "levels",
                        "cold time / learned time")
                .logarithmic(false, true)
                .showing(1);
        for (String name : names) {
            Device device = BuiltInDevices.named(name);
            double lead = new AtlasSuite(name, device, null).report();
            plot.add(
                    name + " (" + device.dimension() + ")",
                    new double[] {device.dimension()},
                    new double[] {lead},
                    Plot.Style.POINTS,
                    names.indexOf(name));
        }
        Files.writeString(Path.of("target", "lead.svg"), plot.svg());
        Report.line("plot", "target/lead.svg");
    }

    static void throughTwins() {
        for (String name :
                System.getProperty("devices", "transmon,flux-pair,cr-pair").split(",", -1)) {
            Lab lab = TwinSuite.measured(name, 1);
            DeviceTwin twin = lab.fitting().fit();
            AtlasSuite suite = new AtlasSuite("a twin of " + name, lab.device(), twin.plant());
            suite.report();
            Report.line(
                    "  true error back to back, median of " + JUDGED_GATES,
                    suite.trueError(lab, suite.learned) + " learned, " + suite.trueError(lab, suite.cold) + " cold, "
                            + suite.trueError(lab, Synthesizer.Models.NONE) + " without the twin");
        }
    }

    private String trueError(Lab lab, Synthesizer.Models models) {
        List<Goal> goals = gates.stream()
                .limit(JUDGED_GATES)
                .map(gate -> goal(gate, Goal.Strategy.HYBRID))
                .toList();
        return Text.scientific(
                Statistics.median(lab.hidden().eachBackToBack(lab.pulses(goals, models), HiddenDevice.Axes.FREE)));
    }

    private Goal goal(ComplexMatrix gate, Goal.Strategy strategy) {
        Goal goal = Goal.of(gate, strategy);
        return device.circuit() == null
                ? goal.withInfidelity(TEXTBOOK_THRESHOLD)
                : goal.withVirtualZ().withInfidelity(Goal.defaultInfidelity(device));
    }

    /** Gives the lead. */
    private double report() {
        double[] passes =
                each(Goal.Strategy.SINGLE_PASS, outcome -> outcome.best().coherent());
        Report.line(
                "  single pass over " + GATES + " gates",
                "median " + Text.scientific(Statistics.median(passes)) + ", worst "
                        + Text.scientific(Statistics.max(passes)));
        List<String> causes = new ArrayList<>();
        double[] refinements = each(Goal.Strategy.HYBRID, outcome -> {
            if (!outcome.reached()) {
                causes.add(outcome.cause());
            }
            return outcome.best().iterations();
        });
        Report.line(
                "  refinements",
                "median " + Text.number(Statistics.median(refinements)) + ", most "
                        + Text.number(Statistics.max(refinements))
                        + (causes.isEmpty() ? "" : "; " + causes.size() + " NOT REACHED: " + causes.get(0)));
        double[][] times = Report.interleaved(2, ROUNDS, timer(learned, GATES), timer(cold, 1));
        Report.faster("  mean time, against a cold search", times[0], times[1], device.circuit() == null ? 0 : 30);
        return Statistics.median(IntStream.range(0, ROUNDS)
                .mapToDouble(n -> times[1][n] / times[0][n])
                .toArray());
    }

    private double[] each(Goal.Strategy strategy, ToDoubleFunction<Outcome> figure) {
        return gates.stream()
                .map(gate -> synthesizer.run(goal(gate, strategy), learned))
                .mapToDouble(figure)
                .toArray();
    }

    /** The mean seconds a gate over a round, which goes on where the last one stopped. It takes the gates in whole lots. */
    private DoubleSupplier timer(Synthesizer.Models models, int lot) {
        int[] next = {0};
        return () -> {
            int first = next[0];
            double total = 0;
            while (total < ROUND_SECONDS) {
                total += Report.seconds(() -> {
                    for (int n = 0; n < lot; n++) {
                        synthesizer.run(goal(gates.get(next[0]++ % GATES), Goal.Strategy.HYBRID), models);
                    }
                });
            }
            return total / (next[0] - first);
        };
    }
}
