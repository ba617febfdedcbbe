package io.echogate.bench;

import io.echogate.core.atlas.Entanglers;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.input.Text;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.Assurance;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.core.twin.DeviceTwin;
import io.echogate.core.twin.Trial;
import io.echogate.core.twin.TwinFit;
import io.echogate.formats.Messages;
import io.echogate.sim.Controller;
import io.echogate.sim.HiddenDevice;
import io.echogate.sim.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Twins of hidden devices: the true errors of their pulses, beside what the twins expected. */
final class TwinSuite {
    static final List<Goal> QUBIT_GATES = Stream.of("x", "y", "sx", "sy", "h", "t")
            .map(name -> Goal.of(Gates.parse(name, 2), Goal.Strategy.COLD))
            .toList();

    private TwinSuite() {}

    private record Run(Lab.Tuned tuned, double fitSeconds, double processorSeconds, DeviceTwin twin) {}

    static void qubits() {
        row("transmon", 10, TwinSuite::transmon);
        row("paper-qubit behind a ringing line", 10, TwinSuite::ringing);
    }

    static void pairs() {
        row("cnot on cr-pair", 3, seed -> pair("cr-pair", seed));
        row("cz on flux-pair in 60 ns", 3, seed -> pair("flux-pair", seed));
    }

    /** The largest live heap during a transmon's fit, its counts included, at one size and at ten times that. */
    static void memory() {
        Device device = BuiltInDevices.named("transmon");
        for (int count : new int[] {300, 3000}) {
            Lab lab = new Lab(device, Scenario.drawn("hidden", device, 1), 1);
            lab.play(null, null, count, 2500, Lab.SHOTS, 1);
            long[] peak = {0, 0};
            new TwinFit(device, lab.trials(), fraction -> {
                        if (peak[1]++ % 20 == 0) {
                            System.gc();
                            peak[0] = Math.max(
                                    peak[0],
                                    Runtime.getRuntime().totalMemory()
                                            - Runtime.getRuntime().freeMemory());
                        }
                    })
                    .fit();
            double data = lab.trials().stream()
                    .mapToDouble(trial -> trial.samples().length * (double) Double.BYTES)
                    .sum();
            Report.line(
                    count + " sequences",
                    Report.figure(data * 1e-6) + " MB of samples, " + Report.figure(peak[0] * 1e-6) + " MB of heap");
        }
    }

    private static Run fitted(Supplier<DeviceTwin> fit, Function<DeviceTwin, Lab.Tuned> tune) {
        long start = System.nanoTime();
        double used = processorSeconds();
        DeviceTwin twin = fit.get();
        double seconds = (System.nanoTime() - start) * 1e-9;
        used = processorSeconds() - used;
        return new Run(tune.apply(twin), seconds, used, twin);
    }

    private static double processorSeconds() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis() * 1e-3;
    }

    private static Run transmon(int seed) {
        Lab lab = measured("transmon", seed);
        return fitted(lab.fitting()::fit, twin -> lab.tune(twin, QUBIT_GATES, HiddenDevice.Axes.FREE));
    }

    private static Run ringing(int seed) {
        Device device = BuiltInDevices.named("paper-qubit");
        Scenario scenario = Scenario.drawn("ringing", device, seed);
        Controller controller = new Controller(device, scenario, seed);
        io.echogate.core.twin.ExperimentDesign design = new io.echogate.core.twin.ExperimentDesign(device, seed);
        Synthesizer nominal = new Synthesizer(device);
        List<Trial> trials = Stream.generate(() -> design.next(gate -> nominal.anyPulse(
                                Goal.of(gate, Goal.Strategy.COLD), Synthesizer.Models.NONE, iterate -> {})
                        .pulse()
                        .samples()))
                .limit(2000)
                .map(samples -> Messages.trial(controller.measure("", samples, Lab.SHOTS), device))
                .toList();
        return fitted(
                new TwinFit(device, trials, fraction -> {})::fit,
                twin -> new Lab(device, scenario, seed).tune(twin, QUBIT_GATES, HiddenDevice.Axes.FIXED));
    }

    private static Run pair(String name, int seed) {
        Lab lab = measured(name, seed);
        return fitted(
                lab.fitting()::fit, twin -> lab.tune(twin, List.of(entangler(lab.device())), HiddenDevice.Axes.FREE));
    }

    private static Goal entangler(Device device) {
        return EntanglerSuite.goal(device, Gates.parse(hasFlux(device) ? "cz" : "cnot", 4));
    }

    private static boolean hasFlux(Device device) {
        return Entanglers.of(device).contains(Entanglers.CPHASE);
    }

    /** A hidden copy of a built-in transmon or circuit, with the counts for its twin. A flux pulse gets longer, to cancel its tail. */
    static Lab measured(String name, int seed) {
        Device usual = BuiltInDevices.named(name);
        Device device = hasFlux(usual) ? usual.withShape(usual.shape().override(60.0, null, null)) : usual;
        Lab lab = new Lab(device, Scenario.drawn("hidden", device, seed), seed);
        if (device.circuit() == null) {
            lab.play(null, null, 300, 2500, Lab.SHOTS, seed);
        } else {
            lab.play(null, entangler(device), 500, 900, Lab.SHOTS, seed);
            lab.play(lab.fitting().fit(), entangler(device), 500, 900, Lab.SHOTS, seed + 100);
        }
        return lab;
    }

    private static void row(String what, int seeds, IntFunction<Run> experiment) {
        Report.line(what, "alone, back to back, expected, χ² held out, fit");
        List<Run> runs = new ArrayList<>();
        int under = 0;
        int pulses = 0;
        double widest = 0;
        for (int seed = 1; seed <= Integer.getInteger("seeds", seeds); seed++) {
            Run run = experiment.apply(seed);
            runs.add(run);
            Lab.Tuned tuned = run.tuned();
            for (int n = 0; n < tuned.alone().length; n++, pulses++) {
                Assurance assurance = tuned.assurances().get(n);
                under += Math.max(tuned.alone()[n], tuned.backToBack()[n]) <= assurance.bound() ? 1 : 0;
                widest = Math.max(widest, assurance.bound() / assurance.expected());
            }
            Report.line(
                    "  seed " + seed,
                    String.join(
                            "  ",
                            Text.scientific(Statistics.mean(tuned.alone())),
                            Text.scientific(Statistics.mean(tuned.backToBack())),
                            Text.scientific(tuned.expected()),
                            Text.fixed(run.twin().report().heldOutChiSquared(), 2),
                            Report.time(run.fitSeconds()) + " (" + Report.time(run.processorSeconds())
                                    + " of processor time)",
                            tuned.reached() ? "" : "NOT REACHED",
                            String.join("; ", run.twin().warnings())));
        }
        double[] alone = runs.stream()
                .mapToDouble(run -> Statistics.mean(run.tuned().alone()))
                .toArray();
        double[] together = runs.stream()
                .mapToDouble(run -> Statistics.mean(run.tuned().backToBack()))
                .toArray();
        Report.line(
                "  median and worst",
                "alone " + Text.scientific(Statistics.median(alone)) + ", " + Text.scientific(Statistics.max(alone))
                        + "; back to back " + Text.scientific(Statistics.median(together)) + ", "
                        + Text.scientific(Statistics.max(together)));
        Report.line(
                "  under their bound",
                under + " of " + pulses + " pulses; the bound is at most " + Report.figure(widest)
                        + " times the expectation");
    }
}
