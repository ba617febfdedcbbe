package io.echogate.cli;

import io.echogate.client.SharedMemory;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.device.PulseShape;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Ranges;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.twin.Calibration;
import io.echogate.sim.ClosedLoop;
import io.echogate.sim.Controller;
import io.echogate.sim.Coprocessor;
import io.echogate.sim.ExperimentDesign;
import io.echogate.sim.Pace;
import io.echogate.sim.Player;
import io.echogate.sim.RandomizedBenchmarking;
import io.echogate.sim.Scenario;
import io.echogate.sim.ScratchTwin;
import io.echogate.sim.Tally;
import io.echogate.sim.TrackLink;
import io.echogate.v1.ModelInfo;
import io.echogate.v1.TrackSetup;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Run the simulated controller against a server: play gates, close the loop, and benchmark them.")
final class HilCommand extends ServerCommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "SCENARIO",
            description = "ideal (the default), distorted, drifting, ringing, hidden, hidden-drifting or a file.")
    String scenarioName = "ideal";

    @Option(
            names = "--gates",
            paramLabel = "LIST",
            description =
                    "The sequence, such as 'h,x,rx(pi/3)'. Default: the paper's eight, a circuit's native gates, or Haar gates.")
    @Nullable
    String sequence;

    @Option(
            names = "--repeat",
            paramLabel = "N",
            description = "Times that the sequence is played in each round. Default: 20, or 2 under drift.")
    @Nullable
    Integer repeat;

    @Option(
            names = "--rate",
            paramLabel = "HZ",
            description = "Samples a second. Default: 0, as fast as the answers come.")
    double rate;

    @Option(names = "--batch", paramLabel = "N", description = "Samples in a message. Default: 1.")
    int batch = 1;

    @Option(
            names = "--transport",
            paramLabel = "NAME",
            description =
                    "How the samples travel: tcp (the default), or shm, the shared memory of a --server on this host.")
    String transport = "tcp";

    @Option(
            names = "--deadline-us",
            paramLabel = "T",
            description = "The latency that counts as a miss. Default: the time between messages.")
    @Nullable
    Double deadlineMicros;

    @Option(
            names = "--model",
            paramLabel = "MODEL",
            description =
                    "Start from this twin, or from 'default' for none. Otherwise a distorted scenario is calibrated first.")
    String model = "";

    @Option(
            names = "--experiments",
            paramLabel = "N",
            description =
                    "Experiments in that calibration. Default: 2000 pulses, 300 sequences, or two rounds of 500 on a pair.")
    @Nullable
    Integer experiments;

    @Option(names = "--rounds", paramLabel = "N", description = "Rounds of the closed loop under drift. Default: 20.")
    int rounds = 20;

    @Option(names = "--round-experiments", paramLabel = "N", description = "Experiments in each round. Default: 60.")
    int roundExperiments = ClosedLoop.EXPERIMENTS_A_ROUND;

    @Option(
            names = "--forgetting",
            paramLabel = "W",
            description = "The weight that earlier data keeps each round. Default: 0.5, or 0.9 for sequences.")
    @Nullable
    Double forgetting;

    @Option(names = "--hardware", paramLabel = "PROFILE", description = HARDWARE)
    @Nullable
    String hardware;

    @Option(
            names = "--seed",
            paramLabel = "S",
            description = "Draws the pulses, shots and noise, and the figures of a ringing or hidden scenario.")
    long seed;

    @Option(names = "--record", paramLabel = "FILE", description = "Write every step as CSV.")
    @Nullable
    Path recordPath;

    @Option(names = "--plot", paramLabel = "FILE", description = "Under drift, write the gate error over time as SVG.")
    @Nullable
    Path plotPath;

    @Mixin
    DeviceOptions deviceOptions = new DeviceOptions();

    HilCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    int run(Session session) throws IOException {
        Pace pace = pace();
        Function<TrackSetup, TrackLink> links = links(session);
        Coprocessor coprocessor = deviceOptions.resolve(session, model);
        Device device = coprocessor.device();
        Scenario scenario = Definitions.scenario(scenarioName, device, seed, terminal);
        boolean stored = !List.of("", "default", "whole-pulse").contains(model);
        // A larger device takes long to calibrate, so under a simple scenario that waits to be asked for.
        boolean unasked = !isQubit(device) && scenario.isSimple() && experiments == null;
        boolean twinned = stored || (model.isEmpty() && scenario.distorts() && !unasked);
        if (!twinned && model.isEmpty() && scenario.distorts()) {
            terminal.notice("the pulses are the nominal ones; give --experiments to calibrate a twin first");
        }
        boolean closes = twinned && scenario.drifts();
        if (plotPath != null && !closes) {
            throw new InvalidInputException(
                    "--plot: needs a closed loop, which needs a twin and a scenario with drift, such as drifting");
        }
        if (!device.isSmall()) {
            // Hardware or a model that the stream would refuse is refused before the gates are synthesized.
            session.prepare(coprocessor.stream("", model)
                    .setHardware(Definitions.hardware(hardware, terminal))
                    .build());
        }
        List<Coprocessor.GatePulse> nominal = nominalGates(session, coprocessor, twinned);
        Controller controller = new Controller(device, scenario, seed);
        try (ScratchTwin twin = new ScratchTwin(coprocessor);
                HilReport report = new HilReport(terminal, json, device, recordPath, plotPath)) {
            TrackSetup setup = coprocessor.stream("hil " + scenario.name(), twinned ? twin.name() : model)
                    .setHardware(Definitions.hardware(hardware, terminal))
                    .setNoiseSeed(seed)
                    .build();
            ExperimentDesign design = twinned ? new ExperimentDesign(coprocessor, seed + 1) : null;
            if (design != null) {
                report.calibrated(stored ? copy(twin) : calibrate(twin, design, controller));
            }
            String judge = twinned ? twin.name() : "";
            List<Coprocessor.GatePulse> gates = twinned ? coprocessor.again(nominal, judge) : nominal;
            ClosedLoop loop =
                    closes && design != null ? new ClosedLoop(controller, coprocessor, design, twin, gates) : null;
            Tally tally = new Tally();
            for (int round = 0; round <= (loop == null ? 0 : rounds); round++) {
                if (loop != null && round > 0) {
                    loop.advance(roundExperiments, Objects.requireNonNullElse(forgetting, loop.usualForgetting()));
                    gates = loop.gates();
                }
                session.prepare(setup);
                try (Player player = new Player(controller, links.apply(setup), pace, tally, report::step)) {
                    report.tracksWith(player.info().getModel());
                    if (loop != null) {
                        loop.tell(player);
                        report.round(loop.point(), controller.time());
                    }
                    for (int lap = 0; lap < Objects.requireNonNullElse(repeat, closes ? 2 : 20); lap++) {
                        player.play(gates);
                    }
                }
            }
            report.summary(
                    scenario,
                    tally,
                    pace,
                    controller.meanInfidelity(nominal),
                    twinned ? controller.meanInfidelity(gates) : null,
                    gates);
            if (isQubit(device) || (device.levels() == 2 && (twinned || !scenario.isSimple()))) {
                report.benchmarked(new RandomizedBenchmarking(
                                controller, gate -> coprocessor.withoutVirtualZ(gate, judge), seed + 2)
                        .run());
            } else {
                terminal.notice(
                        "randomized benchmarking is left out: it runs on a two-level device, or on one qubit with a twin or a hidden scenario");
            }
            report.commit();
        }
        return 0;
    }

    private Function<TrackSetup, TrackLink> links(Session session) {
        if (transport.equals("tcp")) {
            return setup -> TrackLink.over(session.client(), setup);
        }
        if (!transport.equals("shm")) {
            throw new InvalidInputException("--transport: expected tcp or shm, not " + Text.quote(transport));
        }
        SharedMemory memory = address.sharedMemory(terminal);
        return setup -> TrackLink.over(memory, setup);
    }

    private ModelInfo copy(ScratchTwin twin) {
        terminal.status("Copying twin " + model + "…");
        return twin.copy(model);
    }

    private ModelInfo calibrate(ScratchTwin twin, ExperimentDesign design, Controller controller) {
        int count = Objects.requireNonNullElse(experiments, ScratchTwin.usualExperiments(controller));
        terminal.status(
                "Calibrating a twin on " + (ScratchTwin.rounds(controller.device()) == 1 ? "" : "two rounds of ")
                        + count + " simulated experiments…");
        return twin.tune(design, controller, count);
    }

    private static boolean isQubit(Device device) {
        return device.dimension() == 2 && device.isSmall();
    }

    private Pace pace() {
        Ranges.within("--rate", rate, rate == 0 ? 0 : 0.01, 1e12);
        Ranges.within("--batch", batch, 1, PulseShape.MOST_STEPS);
        Ranges.within("--repeat", Objects.requireNonNullElse(repeat, 1), 1, 1e9);
        Ranges.within("--rounds", rounds, 0, 1e5);
        Ranges.within("--experiments", Objects.requireNonNullElse(experiments, 300), Calibration.FEWEST_TRIALS, 25_000);
        Ranges.within("--round-experiments", roundExperiments, Calibration.FEWEST_TRIALS, 25_000);
        Ranges.within("--forgetting", Objects.requireNonNullElse(forgetting, 1.0), 0, 1);
        Ranges.within("--deadline-us", Objects.requireNonNullElse(deadlineMicros, 1.0), 1e-3, 1e12);
        return deadlineMicros == null ? Pace.at(rate, batch) : new Pace(rate, batch, deadlineMicros * 1e-6);
    }

    /** Commas and spaces inside brackets belong to a gate's arguments. */
    private static List<String> split(String sequence) {
        List<String> names = new ArrayList<>();
        Matcher marks = Pattern.compile("[()]|[,;\\s]+").matcher(sequence);
        int depth = 0;
        int start = 0;
        while (marks.find()) {
            if (marks.group().equals("(")) {
                depth++;
            } else if (marks.group().equals(")")) {
                depth--;
            } else if (depth == 0) {
                names.add(sequence.substring(start, marks.start()));
                start = marks.end();
            }
        }
        names.add(sequence.substring(start));
        return names;
    }

    private List<Coprocessor.GatePulse> nominalGates(Session session, Coprocessor coprocessor, boolean twinned) {
        int levels = coprocessor.device().levels();
        Random random = new Random(seed);
        List<String> names = sequence != null
                ? split(sequence.strip())
                : coprocessor
                        .entanglingGate()
                        .filter(gate -> twinned)
                        .map(List::of)
                        .orElseGet(coprocessor::usualGates);
        return names.stream()
                .map(name -> {
                    ComplexMatrix gate =
                            name.equals("haar") ? ComplexMatrix.haar(levels, random) : Gates.parse(name, levels);
                    session.prepare(coprocessor.request(gate, ""));
                    return coprocessor.synthesize(name, gate, "");
                })
                .toList();
    }
}
