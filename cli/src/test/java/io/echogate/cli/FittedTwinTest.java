package io.echogate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import io.echogate.client.EchogateClient;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.input.Fields;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.formats.Messages;
import io.echogate.server.EmbeddedServer;
import io.echogate.server.ServerOptions;
import io.echogate.sim.HiddenDevice;
import io.echogate.sim.Scenario;
import io.echogate.v1.CalibrationProgress;
import io.echogate.v1.CalibrationSetup;
import io.echogate.v1.Counts;
import io.echogate.v1.DesignExperimentsRequest;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.Experiment;
import io.echogate.v1.ExperimentPrediction;
import io.echogate.v1.FitInfo;
import io.echogate.v1.ModelInfo;
import io.echogate.v1.Pulse;
import io.echogate.v1.SettleRequest;
import io.echogate.v1.SettleResponse;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.echogate.v1.Target;
import io.echogate.v1.ValidateResponse;
import io.echogate.v1.ValidationSetup;
import io.echogate.v1.ValidationSummary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Sinks;

/** A twin of a hidden transmon, over gRPC and through the command. */
class FittedTwinTest {
    private static final Device TRANSMON = BuiltInDevices.named("transmon");
    private static final DeviceChoice CHOICE =
            DeviceChoice.newBuilder().setName("transmon").build();
    private static final CalibrationSetup FIT =
            CalibrationSetup.newBuilder().setName("lab").setDevice(CHOICE).build();
    private static final DesignExperimentsRequest DESIGN = DesignExperimentsRequest.newBuilder()
            .setDevice(CHOICE)
            .setDesign(DesignExperimentsRequest.Design.DESIGN_SEQUENCES)
            .setLongest(400)
            .setCount(180)
            .build();

    private static Path home;
    private static EmbeddedServer server;
    private static EchogateClient client;
    private static HiddenDevice hidden;
    private static List<Experiment> training;
    private static List<Experiment> unseen;
    private static List<CalibrationProgress> progress;

    @BeforeAll
    static void calibrate(@TempDir Path folder) throws IOException {
        home = folder;
        server = new EmbeddedServer(new ServerOptions(home));
        client = EchogateClient.over(server.channel());
        hidden = new HiddenDevice(TRANSMON, Scenario.drawn("hidden", TRANSMON, 0), 0);
        List<Experiment> all = client.experiments(DESIGN).collectList().block().stream()
                .map(empty -> empty.toBuilder()
                        .putAllOutcomes(hidden.counts(Messages.array(empty.getSamplesList()), 2000))
                        .build())
                .toList();
        training = all.subList(0, 150);
        unseen = all.subList(150, 180);
        progress = client.calibrateWithProgress(FIT, training).collectList().block();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static Run run(Object... arguments) {
        return Run.with("", Map.of("ECHOGATE_HOME", home.toString()), arguments);
    }

    private static List<ValidateResponse> validate(String model, List<Experiment> experiments) {
        return client.validate(ValidationSetup.newBuilder().setModel(model).build(), experiments)
                .collectList()
                .block();
    }

    private static ValidationSummary summary(List<ValidateResponse> responses) {
        return responses.get(responses.size() - 1).getSummary();
    }

    private static CalibrationSetup.Builder copy(String name) {
        client.importModel(name, client.exportModel("lab").block(), true).block();
        return FIT.toBuilder().setName(name);
    }

    private static List<Experiment> mismatched(List<Experiment> experiments) {
        return IntStream.range(0, experiments.size())
                .mapToObj(n -> experiments.get(n).toBuilder()
                        .putAllOutcomes(
                                experiments.get((n + 1) % experiments.size()).getOutcomesMap())
                        .build())
                .toList();
    }

    @Test
    void progressRisesToTheTwinWhoseDetailsStayOutOfLists() {
        assertThat(progress.stream().map(CalibrationProgress::getFraction))
                .isSorted()
                .hasSizeGreaterThan(5)
                .endsWith(1.0);
        ModelInfo twin = progress.get(progress.size() - 1).getModel();
        assertThat(twin).isEqualTo(client.model("lab").block());
        assertThat(twin.getFit().getShots()).isEqualTo(300_000);
        assertThat(twin.getShotNoiseInfidelity()).isCloseTo(1 / 8000.0, within(1e-12));
        assertThat(twin.getFit().getStepResponsesList()).hasSize(1);
        assertThat(client.models().block())
                .allMatch(listed -> listed.getFit().getStepResponsesCount()
                                + listed.getFit().getValuesCount()
                        == 0);
    }

    @Test
    void validationPredictsTheHiddenDeviceWithoutLookingAtTheCounts() {
        List<ValidateResponse> judged = validate("lab", unseen);
        List<ValidateResponse> blind = validate(
                "lab",
                unseen.stream()
                        .map(one -> one.toBuilder().clearOutcomes().build())
                        .toList());
        assertThat(blind.subList(0, 30)).isEqualTo(judged.subList(0, 30));
        for (int n = 0; n < unseen.size(); n++) {
            ExperimentPrediction prediction = judged.get(n).getPrediction();
            assertThat(prediction.getId()).isEqualTo(unseen.get(n).getId());
            assertThat(prediction.getSettings(0).getProbabilitiesOrThrow("0"))
                    .isCloseTo(
                            hidden.probabilities(Messages.array(unseen.get(n).getSamplesList()))
                                    .get("0"),
                            within(0.05));
        }
        assertThat(summary(judged).getDegreesOfFreedom()).isEqualTo(30);
        assertThat(summary(judged).getChiSquared()).isBetween(10.0, 90.0);
        assertThat(summary(blind).getJudged()).isZero();
        assertThat(summary(validate("lab", mismatched(unseen))).getGross()).isTrue();
    }

    @Test
    void updatesKeepAHistoryThatTravelsWithTheFile() {
        CalibrationSetup update = copy("drifting").setForgetting(0.8).build();
        FitInfo first = client.model("drifting").block().getFit();
        FitInfo second = client.calibrate(update, unseen).block().getFit();
        assertThat(second.getHistoryList())
                .containsExactly(FitInfo.Revision.newBuilder()
                        .setTimeMillis(first.getTimeMillis())
                        .addAllValues(first.getValuesList())
                        .build());
        FitInfo moved = client.importModel(
                        "moved", client.exportModel("drifting").block(), true)
                .block()
                .getFit();
        assertThat(moved.toBuilder().clearTimeMillis().build())
                .isEqualTo(second.toBuilder().clearTimeMillis().build());
    }

    @Test
    void aFailedOrCancelledFitLeavesTheEarlierTwin() {
        CalibrationSetup setup = copy("kept").build();
        ByteString before = client.exportModel("kept").block();
        client.calibrateWithProgress(setup, training.subList(0, 120)).blockFirst();
        assertThatThrownBy(() -> client.calibrate(
                                setup.toBuilder().setForgetting(0.5).build(), mismatched(unseen))
                        .block())
                .hasMessageContainingAll("FAILED_PRECONDITION", "gross misfit");
        assertThat(client.exportModel("kept").block()).isEqualTo(before);
    }

    @Test
    void damageIsNotHiddenByATwinThatIsAlreadyOpen() throws IOException {
        copy("hurt");
        byte[] file = client.exportModel("hurt").block().toByteArray();
        file[file.length / 2] ^= 1;
        Files.write(home.resolve("models/hurt.egm"), file);
        assertThatThrownBy(() -> client.model("hurt").block()).hasMessageStartingWith("DATA_LOSS");
    }

    @Test
    void aStreamOfTargetsFollowsAnUpdateOfItsTwin() {
        CalibrationSetup update = copy("streamed").setForgetting(0.8).build();
        SynthesizeRequest setup = SynthesizeRequest.newBuilder()
                .setModel("streamed")
                .setNoBudget(true)
                .build();
        Target sx = Target.newBuilder().setGate("sx").build();
        Sinks.Many<List<Target>> targets = Sinks.many().unicast().onBackpressureBuffer();
        Iterator<SynthesizeResponse> results = client.synthesizeMany(setup, targets.asFlux())
                .flatMapIterable(response -> response.getResultsList())
                .toIterable()
                .iterator();
        targets.tryEmitNext(List.of(sx, sx, sx)).orThrow();
        Pulse before = results.next().getPulse();
        assertThat(List.of(results.next().getPulse(), results.next().getPulse()))
                .containsOnly(before);

        client.calibrate(update, unseen).block();
        targets.tryEmitNext(List.of(sx)).orThrow();
        targets.tryEmitComplete().orThrow();
        assertThat(results.next().getPulse())
                .isNotEqualTo(before)
                .isEqualTo(client.synthesize(setup.toBuilder().setTarget(sx).build())
                        .blockLast()
                        .getPulse());
    }

    @Test
    void aFollowUpNumbersOn() {
        DesignExperimentsRequest request = DESIGN.toBuilder()
                .clearDevice()
                .setModel("lab")
                .setCount(12)
                .setTarget(Target.newBuilder().setGate("sx"))
                .setVirtualZ(true)
                .build();
        List<Experiment> next = client.experiments(request).collectList().block();
        assertThat(next).hasSize(12).allMatch(one -> one.getSamplesCount() <= 800);
        assertThat(next.get(0).getId()).isEqualTo("s0-151");
    }

    @Test
    void aPulseHasABoundAndItsSettledGateIsTheTarget() throws IOException {
        Path file = home.resolve("x.csv");
        Fields line = run("synth", "x", "--model", "lab", "--json", "--out", file)
                .succeeded()
                .last();
        SynthesizeResponse found = client.synthesize(SynthesizeRequest.newBuilder()
                        .setModel("lab")
                        .setTarget(Target.newBuilder().setGate("x"))
                        .build())
                .blockLast();
        assertThat(line.number("expected_infidelity")).isPositive().isLessThan(line.number("infidelity_bound"));
        assertThat(Files.readString(file)).startsWith("# x on the real device").contains("95% bound");
        double[] samples = Messages.array(found.getPulse().getSamplesList());
        assertThat(hidden.alone(Gates.parse("x", 2), samples, null)).isLessThan(5 * found.getExpectedInfidelity());

        SettleRequest.Builder request =
                SettleRequest.newBuilder().setDevice(CHOICE).addAllSamples(Messages.list(samples));
        assertThat(Messages.matrix(client.settle(request.build()).block().getUnitary())
                        .distance(TRANSMON.propagate(samples)))
                .isLessThan(1e-9);
        SettleResponse settled = client.settle(request.setModel("lab").build()).block();
        ComplexMatrix gate = Messages.matrix(settled.getUnitary());
        assertThat(Math.hypot(gate.real(0, 1) + gate.real(1, 0), gate.imag(0, 1) + gate.imag(1, 0)))
                .isCloseTo(2, within(1e-8));
        assertThat(settled.getLeakage()).isCloseTo(found.getLeakage(), within(1e-10));
    }

    @Test
    void theExportedTapsFlattenTheExportedStep() throws IOException {
        Path table = home.resolve("line.csv");
        Path plot = home.resolve("line.svg");
        assertThat(run("models", "show", "lab", "--response", table, "--plot", plot)
                        .succeeded()
                        .out())
                .containsPattern("anharmonicity +-[\\d.]+ ± [\\d.]+ MHz");
        assertThat(Files.readString(plot)).contains("Step response", "2 standard errors");
        double[][] rows = Files.readAllLines(table).stream()
                .filter(line -> !line.startsWith("#"))
                .skip(1)
                .map(line -> Arrays.stream(line.split(","))
                        .skip(1)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toArray(double[][]::new);
        int delay = client.model("lab").block().getFit().getStepResponses(0).getTapsDelay();
        for (int t = 0; t < rows.length; t++) {
            double[] step = new double[2];
            for (int k = 0; k <= t; k++) {
                step[0] += rows[k][6] * rows[t - k][1] - rows[k][7] * rows[t - k][3];
                step[1] += rows[k][6] * rows[t - k][3] + rows[k][7] * rows[t - k][1];
            }
            assertThat(step).containsExactly(new double[] {t < delay ? 0 : 1, 0}, within(1e-3));
        }
    }

    @Test
    void aTwinOfTheFirstReleaseIsValidatedButNotUpdatedFromOutcomes() throws IOException {
        client.importModel(
                        "old",
                        ByteString.copyFrom(
                                Files.readAllBytes(Path.of("../server/src/test/resources/version-1/twin.egm"))),
                        true)
                .block();
        // A quarter turn about x takes +z to −y. The twin's line makes it only roughly so.
        Device device = Messages.device(client.model("old").block().getDevice());
        double height = Math.PI
                / 4
                / device.controls().get(0).operator().real(0, 1)
                / device.shape().duration();
        Experiment.Builder quarter = Experiment.newBuilder();
        IntStream.range(0, device.shape().steps() * device.channels())
                .forEach(i -> quarter.addSamples(i % device.channels() == 0 ? height : 0));
        ComplexMatrix gate = Messages.matrix(client.settle(SettleRequest.newBuilder()
                        .setModel("old")
                        .addAllSamples(quarter.getSamplesList())
                        .build())
                .block()
                .getUnitary());
        List<ValidateResponse> responses = validate(
                "old",
                List.of(
                        quarter.build(),
                        quarter.clone()
                                .addCounts(Counts.newBuilder().setPrepare("+z").setMeasure("y"))
                                .build()));
        assertThat(responses.get(0).getPrediction().getSettings(0).getProbabilitiesOrThrow("0"))
                .isCloseTo(Math.pow(Math.hypot(gate.real(0, 0), gate.imag(0, 0)), 2), within(1e-9));
        double[] state =
                device.propagate(Messages.array(quarter.getSamplesList())).apply(new double[] {1, 0, 0, 0});
        assertThat(responses.get(1).getPrediction().getSettings(0).getProbabilitiesOrThrow("0"))
                .isCloseTo(0.5 + state[0] * state[3] - state[1] * state[2], within(0.1));
        CalibrationSetup update =
                CalibrationSetup.newBuilder().setName("old").setForgetting(1).build();
        assertThatThrownBy(() -> client.calibrate(
                                update, List.of(quarter.putOutcomes("0", 5).build()))
                        .block())
                .hasMessageContainingAll("INVALID_ARGUMENT", "fit afresh");
        assertThat(run("models", "show", "old", "--plot", home.resolve("old.svg"))
                        .err())
                .contains("no learned lines");
    }

    @Test
    void reversedBitsAreReadAndGivenBackReversed() {
        Device pair = BuiltInDevices.named("flux-pair");
        List<Experiment> idle = Collections.nCopies(
                10,
                Experiment.newBuilder()
                        .addAllSamples(Collections.nCopies(pair.channels(), 0.0))
                        .putAllOutcomes(Map.of("00", 900L, "01", 100L))
                        .build());
        client.calibrate(
                        CalibrationSetup.newBuilder()
                                .setName("pair")
                                .setDevice(DeviceChoice.newBuilder().setName("flux-pair"))
                                .setReversedBits(true)
                                .build(),
                        idle)
                .block();
        assertThat(validate("pair", idle).get(0).getPrediction().getSettings(0).getProbabilitiesOrThrow("10"))
                .isCloseTo(0.1, within(0.01));
        List<ValidateResponse> reversed = client.validate(
                        ValidationSetup.newBuilder()
                                .setModel("pair")
                                .setReversedBits(true)
                                .build(),
                        idle)
                .collectList()
                .block();
        assertThat(reversed.get(0).getPrediction().getSettings(0).getProbabilitiesOrThrow("01"))
                .isCloseTo(0.1, within(0.01));
        assertThat(summary(reversed).getMisfit()).isLessThan(0.01);
    }
}
