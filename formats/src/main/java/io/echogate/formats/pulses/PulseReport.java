package io.echogate.formats.pulses;

import io.echogate.core.device.Device;
import io.echogate.core.device.Pulse;
import io.echogate.core.input.Text;
import io.echogate.core.synthesis.Assurance;
import io.echogate.core.synthesis.ErrorBudget;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.VirtualZ;
import io.echogate.formats.Messages;
import io.echogate.formats.text.Json;
import io.echogate.v1.FourierSeries;
import io.echogate.v1.SynthesizeResponse;
import io.echogate.v1.Target;
import io.echogate.v1.Transfer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A synthesized pulse with what is known of it.
 *
 * @param device with the shape of this pulse
 * @param target the gate as the user named it
 * @param twin the twin that judged the infidelity, or empty where exact propagation did
 * @param warnings reasons to doubt that twin
 * @param transfer the two states, where the target is no gate
 */
public record PulseReport(
        Device device,
        String target,
        Outcome outcome,
        String twin,
        List<String> warnings,
        @Nullable Transfer transfer) {
    /** For a gate. */
    public PulseReport(Device device, String target, Outcome outcome, String twin, List<String> warnings) {
        this(device, target, outcome, twin, warnings, null);
    }

    /** The pulse of a response to a gate. */
    public static PulseReport of(Device device, String target, SynthesizeResponse response) {
        return of(device, target, Target.getDefaultInstance(), response);
    }

    /** The pulse of a response to any target, for showing or exporting. */
    public static PulseReport of(Device device, String target, Target asked, SynthesizeResponse response) {
        var message = response.getPulse();
        int steps = message.getSamplesCount() / device.channels();
        Device shaped = steps == device.shape().steps()
                ? device
                : device.withShape(device.shape().resized(steps));
        double[][] coefficients = new double[message.getFourierCount()][];
        for (int c = 0; c < coefficients.length; c++) {
            coefficients[c] = series(message.getFourier(c));
        }
        Iterate iterate = new Iterate(
                new Pulse(shaped.shape(), coefficients, Messages.array(message.getSamplesList())),
                response.getInfidelity(),
                response.getLeakage(),
                response.getIterations(),
                response.getStart() == SynthesizeResponse.Start.START_LEARNED,
                response.hasWorstInfidelity() ? response.getWorstInfidelity() : null,
                response.hasBelievedInfidelity() ? response.getBelievedInfidelity() : null,
                response.getVirtualZCount() == 0
                        ? null
                        : new VirtualZ(
                                Messages.array(response.getVirtualZList()),
                                Messages.array(response.getVirtualZRateList())),
                response.hasAnyStartInfidelity() ? response.getAnyStartInfidelity() : null);
        ErrorBudget budget = new ErrorBudget(
                response.hasOpenInfidelity() ? response.getOpenInfidelity() : null,
                response.hasTruncatedInfidelity() ? response.getTruncatedInfidelity() : null,
                response.hasExpectedInfidelity()
                        ? new Assurance(
                                response.getExpectedInfidelity(),
                                response.getInfidelityBound(),
                                response.getSpillInfidelity())
                        : null);
        return new PulseReport(
                shaped,
                target,
                new Outcome(iterate, response.getReached(), response.getCause(), budget),
                response.getTwin(),
                List.copyOf(response.getWarningsList()),
                asked.hasTransfer() ? asked.getTransfer() : null);
    }

    private static double[] series(FourierSeries message) {
        double[] series = new double[1 + message.getCosCount() + message.getSinCount()];
        series[0] = message.getConstant();
        Messages.copy(message.getCosList(), series, 1);
        Messages.copy(message.getSinList(), series, 1 + message.getCosCount());
        return series;
    }

    /** Each warning of these pulses once, as a line that is safe in a comment. */
    public static List<String> warningLines(List<PulseReport> reports) {
        return reports.stream()
                .flatMap(report -> report.warnings.stream()
                        .map(warning -> Text.printable(
                                "WARNING: " + (report.twin.isEmpty() ? "" : "twin " + report.twin + ": ") + warning)))
                .distinct()
                .toList();
    }

    public Pulse pulse() {
        return outcome.best().pulse();
    }

    /** The fields of its JSON form, in a new map. */
    public Map<String, Object> fields() {
        Iterate best = outcome.best();
        VirtualZ turns = best.virtualZ();
        Assurance assurance = outcome.budget().assurance();
        int modes = pulse().shape().modes();
        List<String> channels = new ArrayList<>();
        List<Map<String, Object>> fourier = new ArrayList<>();
        for (double[] series : pulse().coefficients()) {
            channels.add(device.controls().get(channels.size()).name());
            fourier.add(Json.object(
                    "constant",
                    series[0],
                    "cos",
                    Arrays.copyOfRange(series, 1, modes + 1),
                    "sin",
                    Arrays.copyOfRange(series, modes + 1, series.length)));
        }
        return Json.object(
                "version",
                1,
                "target",
                target,
                "device",
                device.name(),
                "reached",
                outcome.reached(),
                "infidelity",
                best.infidelity(),
                "judged_by",
                twin.isEmpty() ? "exact" : "twin",
                "twin",
                twin.isEmpty() ? null : twin,
                "warnings",
                warnings.isEmpty() ? null : warnings,
                "expected_infidelity",
                assurance == null ? null : assurance.expected(),
                "infidelity_bound",
                assurance == null ? null : assurance.bound(),
                "spill_infidelity",
                assurance == null ? null : assurance.spill(),
                "leakage",
                best.leakage(),
                "worst_infidelity",
                best.worstInfidelity(),
                "believed_infidelity",
                best.believedInfidelity(),
                "any_start_infidelity",
                best.anyStartInfidelity(),
                "open_infidelity",
                outcome.budget().openInfidelity(),
                "truncated_infidelity",
                outcome.budget().truncatedInfidelity(),
                "virtual_z",
                turns == null ? null : turns.angles(),
                "virtual_z_rate",
                turns == null ? null : turns.rates(),
                "iterations",
                best.iterations(),
                "start",
                best.learned() ? "learned" : "cold",
                "cause",
                outcome.reached() ? null : outcome.cause(),
                "units",
                device.physical() ? "ns, rad/ns" : null,
                "duration",
                pulse().shape().duration(),
                "dt",
                pulse().shape().dt(),
                "channels",
                channels,
                "samples",
                Json.rows(pulse().samples(), device.channels()),
                "fourier",
                fourier);
    }

    /** How good its twin expects it to be, as a line that is safe in a comment. */
    public Optional<String> expectation() {
        return Optional.ofNullable(outcome.budget().assurance())
                .map(assurance -> Text.printable(target + " on the real device: twin " + twin
                        + " expects a coherent error of " + Text.scientific(assurance.expected())
                        + ", with a 95% bound of " + Text.scientific(assurance.bound())));
    }

    /** One line, safe in a comment. */
    public String summary() {
        return Text.printable(target + " on " + device.name() + ": infidelity "
                + Text.scientific(outcome.best().infidelity())
                + (twin.isEmpty() ? "" : " as twin " + twin + " predicts")
                + (outcome.reached() ? "" : ", NOT REACHED"));
    }
}
