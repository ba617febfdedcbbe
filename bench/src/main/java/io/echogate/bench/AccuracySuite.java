package io.echogate.bench;

import io.echogate.client.EchogateClient;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.RandomPulses;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.Tracker;
import io.echogate.core.track.TrackerTraining;
import io.echogate.server.EmbeddedServer;
import io.echogate.server.ServerOptions;
import io.echogate.sim.Controller;
import io.echogate.sim.Coprocessor;
import io.echogate.sim.ExperimentDesign;
import io.echogate.sim.Scenario;
import io.echogate.sim.ScratchTwin;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.Experiment;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** Infidelities under exact propagation, on inputs that no training saw. */
final class AccuracySuite {
    private AccuracySuite() {}

    static void run() throws IOException {
        BuiltInDevices.NAMES.stream()
                .map(BuiltInDevices::named)
                .filter(device -> device.circuit() == null)
                .forEach(device -> {
                    ForwardModel model = TrackerTraining.train(device, 1, fraction -> {});
                    Report.line(
                            "tracking, " + device.name() + ", R="
                                    + model.reservoir().size(),
                            "mean " + tracking(model, 1, 100) + " after one pulse, " + tracking(model, 100, 10)
                                    + " after 100");
                    Report.line("  error estimate", EstimateStudy.of(model));
                    synthesis(device);
                });
        try (EmbeddedServer server = new EmbeddedServer(new ServerOptions(TransportSuite.HOME))) {
            Coprocessor coprocessor = new Coprocessor(
                    EchogateClient.over(server.channel()),
                    DeviceChoice.getDefaultInstance(),
                    BuiltInDevices.named(BuiltInDevices.DEFAULT));
            twin(coprocessor, new Scenario.ReadoutErrors(0, 0));
            twin(coprocessor, new Scenario.ReadoutErrors(0.01, 0.03));
        }
    }

    private static String tracking(ForwardModel model, int pulses, int streams) {
        Random random = new Random(99);
        RandomPulses source = new RandomPulses(model.device());
        double sum = 0;
        for (int stream = 0; stream < streams; stream++) {
            Tracker tracker = new Tracker(model);
            ComplexMatrix truth = tracker.unitary();
            for (int pulse = 0; pulse < pulses; pulse++) {
                double[] samples = source.next(random, 1);
                tracker.play(samples);
                truth = model.device().propagate(samples).times(truth);
            }
            sum += Fidelity.infidelity(truth, tracker.unitary());
        }
        return Text.scientific(sum / streams);
    }

    private static void synthesis(Device device) {
        if (device.levels() > 4) {
            return;
        }
        List<ComplexMatrix> gates = SynthesisSuite.learnable(device, 1000);
        Synthesizer synthesizer = new Synthesizer(device);
        Synthesizer.Models models = Synthesizer.Models.of(SynthesisSuite.atlas(device));
        for (Goal.Strategy strategy : List.of(Goal.Strategy.SINGLE_PASS, Goal.Strategy.HYBRID, Goal.Strategy.COLD)) {
            List<Iterate> found = gates.stream()
                    .map(gate ->
                            synthesizer.run(Goal.of(gate, strategy), models).best())
                    .toList();
            double[] errors = IntStream.range(0, gates.size())
                    .mapToDouble(n -> Fidelity.infidelity(
                            gates.get(n), device.propagate(found.get(n).pulse().samples())))
                    .toArray();
            Report.line(
                    "  " + strategy.name().toLowerCase(Locale.ROOT),
                    "median " + Text.scientific(Statistics.median(errors)) + ", worst "
                            + Text.scientific(Statistics.max(errors)) + ", median refinements "
                            + Statistics.median(found.stream()
                                    .mapToDouble(Iterate::iterations)
                                    .toArray()));
        }
    }

    private static void twin(Coprocessor coprocessor, Scenario.ReadoutErrors readout) {
        Scenario distorted = Scenario.named("distorted", coprocessor.device());
        Controller hidden = new Controller(
                coprocessor.device(),
                new Scenario("", 0, distorted.line(), distorted.qubit(), distorted.drift(), readout),
                0);
        List<Experiment> experiments = new ExperimentDesign(coprocessor, 0).run(hidden, 2000, ScratchTwin.SHOTS);
        List<Coprocessor.GatePulse> nominal = SynthesisSuite.learnable(coprocessor.device(), 200).stream()
                .map(gate -> coprocessor.synthesize("", gate, ""))
                .toList();
        try (ScratchTwin twin = new ScratchTwin(coprocessor)) {
            double seconds = Report.seconds(() -> twin.fit(experiments));
            Report.line(
                    "twin, readout errors " + readout.zeroAsOne() + " and " + readout.oneAsZero(),
                    "mean "
                            + Text.scientific(hidden.meanInfidelity(coprocessor.again(nominal, twin.name())))
                            + " against " + Text.scientific(hidden.meanInfidelity(nominal))
                            + " nominal, fitted in " + Report.time(seconds));
        }
    }
}
