package io.echogate.sim;

import io.echogate.client.EchogateClient;
import io.echogate.core.atlas.AtlasTraining;
import io.echogate.core.device.Circuit;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Assurance;
import io.echogate.core.synthesis.VirtualZ;
import io.echogate.formats.Messages;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.echogate.v1.Target;
import io.echogate.v1.TrackSetup;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The server as a controller uses it: one device, reached through the client. Every method blocks. */
public record Coprocessor(EchogateClient client, DeviceChoice choice, Device device) {
    /** A gate, and the samples that should make it, up to any Z rotations that follow them. A twin gives its assurance too. */
    public record GatePulse(
            String label,
            ComplexMatrix gate,
            double[] samples,
            @Nullable VirtualZ virtualZ,
            @Nullable Assurance assurance) {
        public GatePulse(String label, ComplexMatrix gate, double[] samples, @Nullable VirtualZ virtualZ) {
            this(label, gate, samples, virtualZ, null);
        }

        public GatePulse(String label, ComplexMatrix gate, double[] samples) {
            this(label, gate, samples, null);
        }

        /** From the last response of a search. */
        public static GatePulse of(String label, ComplexMatrix gate, SynthesizeResponse last) {
            return new GatePulse(
                    label,
                    gate,
                    Messages.array(last.getPulse().getSamplesList()),
                    last.getVirtualZCount() == 0
                            ? null
                            : new VirtualZ(
                                    Messages.array(last.getVirtualZList()), Messages.array(last.getVirtualZRateList())),
                    last.hasExpectedInfidelity()
                            ? new Assurance(
                                    last.getExpectedInfidelity(), last.getInfidelityBound(), last.getSpillInfidelity())
                            : null);
        }
    }

    /** The model is a twin to refine through, or empty. A run makes many gates, so it waits for an atlas that is worth it. A twin's is not, as each update outdates it. */
    public SynthesizeRequest request(ComplexMatrix gate, String model) {
        return SynthesizeRequest.newBuilder()
                .setDevice(choice)
                .setModel(model)
                .setTrain(model.isEmpty() && repaysAtlas())
                .setVirtualZ(device.circuit() != null)
                .setNoBudget(true)
                .setTarget(Target.newBuilder().setMatrix(Messages.of(gate)))
                .build();
    }

    /** Not for a shape that is only being tried, nor where the training takes minutes. */
    private boolean repaysAtlas() {
        boolean reshaped = choice.hasDuration() || choice.hasSteps() || choice.hasModes();
        return !reshaped && device.isSmall() && AtlasTraining.isQuick(device);
    }

    /** The best pulse that the server finds. The simulator, not the server, judges it. */
    public GatePulse synthesize(String label, ComplexMatrix gate, String model) {
        return GatePulse.of(
                label,
                gate,
                Objects.requireNonNull(client.synthesize(request(gate, model)).blockLast()));
    }

    /** The samples of a pulse that makes the whole gate, even on a circuit. */
    public double[] withoutVirtualZ(ComplexMatrix gate, String model) {
        SynthesizeRequest whole =
                request(gate, model).toBuilder().setVirtualZ(false).build();
        return GatePulse.of(
                        "",
                        gate,
                        Objects.requireNonNull(client.synthesize(whole).blockLast()))
                .samples();
    }

    /** The gate that a pair of qubits is tuned for. */
    public Optional<String> entanglingGate() {
        Circuit circuit = device.circuit();
        return device.qubits() == 2 && device.levels() == 4
                ? Optional.of(circuit != null && circuit.fluxes().isEmpty() ? "cnot" : "cz")
                : Optional.empty();
    }

    /** The gates that a run plays unless it is told others. On a circuit: sx on each driven qubit, and a pair's cz. */
    public List<String> usualGates() {
        Circuit circuit = device.circuit();
        if (circuit == null) {
            boolean pair = !device.isSmall() && device.levels() == 4;
            return device.levels() == 2 ? Gates.PAPER : pair ? List.of("cz") : Collections.nCopies(4, "haar");
        }
        if (device.qubits() == 2 && circuit.fluxes().isEmpty()) {
            // Over a pulse that is long enough for cross-resonance, static ZZ spoils a gate on one qubit.
            return List.of("cnot");
        }
        List<String> gates = new ArrayList<>();
        for (int qubit = 0; qubit < device.qubits(); qubit++) {
            int transmon = device.layout().factorOf(qubit);
            if (circuit.drives().stream()
                    .anyMatch(drive -> drive.transmon() == transmon && drive.frame() == transmon)) {
                List<String> factors = new ArrayList<>(Collections.nCopies(device.qubits(), "i"));
                factors.set(qubit, "sx");
                gates.add(factors.size() == 1 ? "sx" : "kron(" + String.join(", ", factors) + ")");
            }
        }
        if (device.qubits() == 2) {
            gates.add("cz");
        }
        return gates.isEmpty() ? List.of("i") : gates;
    }

    /** The same gates, synthesized again. */
    public List<GatePulse> again(List<GatePulse> gates, String model) {
        return gates.stream()
                .map(pulse -> synthesize(pulse.label(), pulse.gate(), model))
                .toList();
    }

    public TrackSetup.Builder stream(String name, String model) {
        return TrackSetup.newBuilder().setDevice(choice).setName(name).setModel(model);
    }
}
