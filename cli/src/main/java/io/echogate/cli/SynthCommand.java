package io.echogate.cli;

import io.echogate.core.device.Device;
import io.echogate.core.device.Units;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.synthesis.Goal;
import io.echogate.formats.Messages;
import io.echogate.formats.PulseFormat;
import io.echogate.formats.controllers.Controller;
import io.echogate.formats.pulses.PulseReport;
import io.echogate.formats.tables.ControlUnit;
import io.echogate.formats.targets.TargetsReader;
import io.echogate.formats.text.Json;
import io.echogate.formats.text.Lines;
import io.echogate.sim.Coprocessor;
import io.echogate.v1.SynthesizeRequest;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Find a Fourier pulse for each gate.")
final class SynthCommand extends ServerCommand {
    @Parameters(
            paramLabel = "GATE",
            arity = "0..*",
            description = "A name such as h, an expression such as 'rx(pi/3)', or a matrix.")
    List<String> gates = new ArrayList<>();

    @Option(
            names = "--targets",
            paramLabel = "FILE",
            description =
                    "A file with a target a line, or an .npy matrix or stack; - for standard input, where each is answered as it comes.")
    @Nullable
    String targets;

    @Option(
            names = "--from",
            paramLabel = "STATE",
            description =
                    "In place of a gate, the state to move: a level such as 0, a ket such as '|01>', a sum of kets or a vector.")
    @Nullable
    String from;

    @Option(names = "--to", paramLabel = "STATE", description = "The state to move it to.")
    @Nullable
    String to;

    @Option(names = "--model", paramLabel = "MODEL", description = "A twin to refine through.")
    String model = "";

    @Option(
            names = "--strategy",
            paramLabel = "NAME",
            description = "single-pass, hybrid (the default), cold or surrogate.")
    String strategy = "hybrid";

    @Option(
            names = "--infidelity",
            paramLabel = "E",
            description = "The threshold. Default: 1e-10, or 1e-6 on a circuit.")
    @Nullable
    Double infidelity;

    @Option(
            names = "--virtual-z",
            description = "Reach the gate up to Z rotations, which a controller does by shifting frames.")
    boolean virtualZ;

    @Option(names = "--open-system", description = "Minimise the infidelity with the device's decay included.")
    boolean openSystem;

    @Option(
            names = "--no-budget",
            description = "Leave out the errors of decay and truncation, which cost further replays.")
    boolean noBudget;

    @Option(
            names = "--robust-detuning",
            paramLabel = "δ",
            description = "Also work with up to ±δ·Z/2 added on each qubit, such as 0.1 or '2 MHz'.")
    String robustDetuning = "0";

    @Option(
            names = "--robust-gain",
            paramLabel = "G",
            description = "Also work with all controls scaled by up to 1 ± G.")
    double robustGain;

    @Option(
            names = "--worst-infidelity",
            paramLabel = "E",
            description = "The threshold over those ranges. Default: 1e-4.")
    @Nullable
    Double worstInfidelity;

    @Option(names = "--shortest", description = "Search for the fewest samples that reach the target.")
    boolean shortest;

    @Option(names = "--seed", paramLabel = "S", description = "Seeds the cold starts.")
    long seed;

    @Option(names = "--train", description = "Wait for an atlas to be trained instead of starting cold.")
    boolean train;

    @Mixin
    ExportOptions export = new ExportOptions();

    @Mixin
    DeviceOptions deviceOptions = new DeviceOptions();

    private @Nullable TargetFile targetFile;

    SynthCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() throws IOException {
        try (TargetFile file = targets == null || isPipe(targets) ? null : new TargetFile(targets)) {
            targetFile = file;
            return super.call();
        }
    }

    private static boolean isPipe(String path) {
        return path.equals("-") || !new File(path).isFile();
    }

    @Override
    int run(Session session) throws IOException {
        if ((from == null) != (to == null)) {
            throw new InvalidInputException(
                    "--from and --to go together; " + (to == null ? "--to" : "--from") + " is missing");
        }
        if (Collections.frequency(List.of(!gates.isEmpty(), targets != null, from != null), true) != 1) {
            throw new InvalidInputException(
                    "give either a gate, as in 'echogate synth h', or --targets FILE, or --from and --to");
        }
        Optional<Controller> controller = export.controller(deviceOptions.controller);
        deviceOptions.controller = controller.map(Controller::label).orElse(null);
        Coprocessor coprocessor = deviceOptions.resolve(session, model);
        Device device = coprocessor.device();
        Map<String, Object> controllerFields = controller
                .map(chosen -> Json.object("full_scale", chosen.fullScale(device)))
                .orElse(Map.of());
        try (TargetFeed feed = feed(device)) {
            boolean alone = feed.isSingle();
            SynthesizeRequest setup = request(coprocessor, feed.size());
            PulseFormat.Style style = export.style(device);
            if (style.unit().stated() && (export.out == null ? json : export.format() != PulseFormat.CSV)) {
                terminal.notice("--units applies only to .csv and to the printed table");
            }
            try (OutputFile file = OutputFile.ifNamed(export.out)) {
                SynthResults results = new SynthResults(
                        terminal,
                        device,
                        json ? null : report -> text(report, alone, style.unit()),
                        controllerFields,
                        deviceOptions.gridNotices,
                        file != null);
                new SynthCall(session, feed, setup, endingInfidelity(device), results).run();
                if (file != null) {
                    export.write(file, results.kept(), style, terminal);
                }
                return results.allReached() ? 0 : Main.UNREACHED;
            }
        }
    }

    /** Zero where the search goes on past its threshold. */
    private double endingInfidelity(Device device) {
        return shortest || openSystem || robustGain != 0 || !robustDetuning.equals("0")
                ? 0
                : Objects.requireNonNullElse(infidelity, Goal.defaultInfidelity(device));
    }

    private String text(PulseReport report, boolean alone, ControlUnit unit) {
        return alone
                ? PulseText.details(report) + (export.out == null ? "\n\n" + PulseText.series(report, unit) : "")
                : PulseText.result(report);
    }

    /** An export must be known to fit before any search, so it waits for the end of a pipe. */
    private TargetFeed feed(Device device) {
        String path = targets;
        if (path != null && export.out == null && isPipe(path)) {
            return TargetFeed.piped(() -> Lines.openTextOrArray(path, terminal.in()), device);
        }
        List<TargetsReader.Entry> entries = entries(device);
        export.checkRoom(device, entries, shortest);
        return TargetFeed.of(entries);
    }

    private List<TargetsReader.Entry> entries(Device device) {
        if (from != null && to != null) {
            return List.of(TargetsReader.transfer(from, to));
        }
        if (targets == null) {
            return TargetsReader.arguments(gates, device);
        }
        if (targetFile != null) {
            return targetFile.entries(device);
        }
        try (Lines lines = Lines.openTextOrArray(targets, terminal.in())) {
            return TargetsReader.read(lines, device);
        }
    }

    private SynthesizeRequest request(Coprocessor coprocessor, int batchSize) {
        SynthesizeRequest.Builder request = SynthesizeRequest.newBuilder()
                .setDevice(coprocessor.choice())
                .setModel(model)
                .setStrategy(Messages.strategy(strategy))
                .setVirtualZ(virtualZ)
                .setOpenSystem(openSystem)
                .setNoBudget(noBudget)
                .setRobustGain(robustGain)
                .setShortest(shortest)
                .setTrain(train)
                .setBatchSize(batchSize)
                .setSeed(seed);
        Units units = new Units();
        try {
            request.setRobustDetuning(units.read(robustDetuning, Units.Kind.FREQUENCY));
        } catch (InvalidInputException e) {
            throw e.at("--robust-detuning");
        }
        DeviceOptions.checkUnits("--robust-detuning", units, coprocessor.device());
        if (coprocessor.device().physical() && !units.seen() && request.getRobustDetuning() != 0) {
            terminal.notice("--robust-detuning has no unit, so it is in rad/ns; for cycles, write it as in '2 MHz'");
        }
        Optional.ofNullable(infidelity).ifPresent(request::setInfidelity);
        Optional.ofNullable(worstInfidelity).ifPresent(request::setWorstInfidelity);
        return request.build();
    }
}
