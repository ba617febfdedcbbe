package io.echogate.core.device;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A controlled system H(t) = drift + Σ u(t)·operator, with ħ = 1 and U̇ = −iHU. A circuit's matrices are in its bare basis
 * and the lab frame, and its drives turn with their carriers; its propagators are in the dressed basis and frames.
 *
 * @param levels the number of computational levels; {@link #layout} says which they are
 * @param magnitudeLimits limits on the Euclidean norm of several channels together
 * @param physical whether times are in ns and frequencies in rad/ns
 * @param facts figures that do not enter the Hamiltonian, such as {@code frequency_hz} and {@code t1_ns}
 * @param subsystems the sizes of the tensor factors, or empty where the file does not give them
 * @param decay the jumps that the file lists; {@link #jumps} adds those of T1 and T2
 */
public record Device(
        String name,
        ComplexMatrix drift,
        List<Control> controls,
        List<Limit> magnitudeLimits,
        int levels,
        PulseShape shape,
        boolean physical,
        Map<String, Double> facts,
        List<Integer> subsystems,
        List<Jump> decay,
        @Nullable Circuit circuit) {
    public static final int LARGEST_DIMENSION = 81;
    public static final int MOST_CHANNELS = 24;

    /** Above this, a reservoir would need too many outputs to learn a step, and dense products stop paying. */
    private static final int LARGEST_SMALL_DIMENSION = 8;

    /** One channel, with min ≤ u ≤ max. The range includes zero. */
    public record Control(String name, ComplexMatrix operator, double min, double max) {
        public Control(String name, ComplexMatrix operator, double limit) {
            this(name, operator, -limit, limit);
        }

        /** The largest |u|. */
        public double limit() {
            return Math.max(-min, max);
        }

        public boolean symmetric() {
            return min == -max;
        }
    }

    /** √(Σ u²) ≤ limit over these channels. */
    public record Limit(List<Integer> channels, double limit) {}

    /** The jump operator √rate·operator of a Lindblad equation. */
    public record Jump(ComplexMatrix operator, double rate) {}

    public Device {
        controls = List.copyOf(controls);
        magnitudeLimits = List.copyOf(magnitudeLimits);
        facts = Collections.unmodifiableMap(new TreeMap<>(facts));
        subsystems = List.copyOf(subsystems);
        decay = List.copyOf(decay);
    }

    /** A closed system whose computational levels are the lowest. */
    public Device(
            String name,
            ComplexMatrix drift,
            List<Control> controls,
            List<Limit> magnitudeLimits,
            int levels,
            PulseShape shape,
            boolean physical,
            Map<String, Double> facts) {
        this(name, drift, controls, magnitudeLimits, levels, shape, physical, facts, List.of(), List.of(), null);
    }

    public int dimension() {
        return drift.size();
    }

    public int channels() {
        return controls.size();
    }

    public double dt() {
        return shape.dt();
    }

    public List<String> channelNames() {
        return controls.stream().map(Control::name).toList();
    }

    /** For messages: "device paper-qubit has 3 channels (x, y, z)". */
    public String describeChannels() {
        return "device " + name + " has " + Text.count(channels(), "channel") + " (" + String.join(", ", channelNames())
                + ")";
    }

    /** Refuses, on a larger device, something that only a qubit has. */
    public void requireTwoLevels(String what) {
        if (dimension() != 2) {
            throw new InvalidInputException(
                    what + " needs a two-level device, but " + name + " has " + dimension() + " levels");
        }
        if (circuit != null) {
            throw new InvalidInputException(what + " needs a plain two-level device, but " + name + " is a circuit");
        }
    }

    /** Whether it has few levels and no carriers, so that a step is one small matrix of the sample alone. */
    public boolean isSmall() {
        return circuit == null && dimension() <= LARGEST_SMALL_DIMENSION;
    }

    /** Whether it is small, its computational levels are the lowest, and its limits are symmetric. */
    public boolean isPlain() {
        return isSmall()
                && layout().lowestAreComputational()
                && controls.stream().allMatch(Control::symmetric);
    }

    /** How its states are labelled, and which are computational. */
    public Layout layout() {
        return Layout.of(this);
    }

    /** The number of qubits. A single ladder of levels counts as one. */
    public int qubits() {
        return layout().qubits();
    }

    /** The carrier of a qubit's drive in Hz, if the device's file gives it. */
    public OptionalDouble carrierHz(int qubit) {
        if (circuit != null) {
            return OptionalDouble.of(circuit.frames().get(layout().factorOf(qubit)) / (2 * Math.PI) * 1e9);
        }
        Double own = facts.get(
                qubit == 0 && facts.containsKey("frequency_hz") ? "frequency_hz" : "frequency_" + qubit + "_hz");
        return own == null ? OptionalDouble.empty() : OptionalDouble.of(own);
    }

    /** Every jump operator, in the basis of the drift. Empty for a device that does not decay. */
    public List<Jump> jumps() {
        return Stream.concat(
                        decay.stream(),
                        (circuit != null
                                        ? circuit.jumps()
                                        : Ladder.jumps(
                                                Ladder.lowering(dimension()),
                                                facts.getOrDefault("t1_ns", Double.POSITIVE_INFINITY),
                                                facts.getOrDefault("t2_ns", Double.POSITIVE_INFINITY)))
                                .stream())
                .filter(jump -> jump.rate() > 0)
                .toList();
    }

    public double[] channelLimits() {
        return controls.stream().mapToDouble(Control::limit).toArray();
    }

    /** Every limit on a size that can bind: the magnitude limits, and those of channels that they do not already imply. */
    public List<Limit> limits() {
        List<Limit> all = new ArrayList<>(magnitudeLimits);
        for (int c = 0; c < channels(); c++) {
            boolean implied = false;
            for (Limit shared : magnitudeLimits) {
                implied |= shared.channels().contains(c)
                        && shared.limit() <= controls.get(c).limit();
            }
            if (!implied) {
                all.add(new Limit(List.of(c), controls.get(c).limit()));
            }
        }
        return all;
    }

    /** Without the name, the facts and the listed decay, on which no model depends. */
    public Device anonymous() {
        return new Device(
                "",
                drift,
                controls,
                magnitudeLimits,
                levels,
                shape,
                physical,
                Map.of(),
                subsystems,
                List.of(),
                circuit);
    }

    public Device withShape(PulseShape newShape) {
        return new Device(
                name, drift, controls, magnitudeLimits, levels, newShape, physical, facts, subsystems, decay, circuit);
    }

    /** With other operators of the same size, in the same frames. Not for circuits, which have {@link #withCircuit}. */
    public Device withHamiltonian(ComplexMatrix newDrift, List<Control> newControls) {
        return new Device(
                name,
                newDrift,
                newControls,
                magnitudeLimits,
                levels,
                shape,
                physical,
                facts,
                subsystems,
                decay,
                circuit);
    }

    /** The device of another circuit with the same lines. */
    public Device withCircuit(Circuit other) {
        return other.device(name, shape, physical, decay);
    }

    /** With every limit multiplied by a factor. */
    public Device withLimitsScaled(double factor) {
        if (circuit != null) {
            return withCircuit(circuit.withLimitsScaled(factor));
        }
        return new Device(
                name,
                drift,
                controls.stream()
                        .map(control -> new Control(
                                control.name(), control.operator(), control.min() * factor, control.max() * factor))
                        .toList(),
                magnitudeLimits.stream()
                        .map(limit -> new Limit(limit.channels(), limit.limit() * factor))
                        .toList(),
                levels,
                shape,
                physical,
                facts,
                subsystems,
                decay,
                null);
    }

    /** With one more level on each transmon; empty if it has no transmons. */
    public Optional<Device> withExtraLevel() {
        if (circuit != null) {
            return Optional.of(circuit.withExtraLevel().device(name, shape, physical, List.of()));
        }
        return Optional.ofNullable(facts.get(Ladder.ANHARMONICITY))
                .map(hertz -> Ladder.transmon(
                        name,
                        dimension() + 1,
                        dimension() > 2 ? drift.real(2, 2) : hertz * 2e-9 * Math.PI,
                        controls.get(0).limit(),
                        shape,
                        physical,
                        facts,
                        List.of()));
    }

    /** With every qubit detuned alike. */
    public Device perturbed(double detuning, double gain) {
        double[] detunings = new double[qubits()];
        Arrays.fill(detunings, detuning);
        return perturbed(detunings, gain);
    }

    /** With δ·Z/2 added on each qubit, which on a ladder is −δ·n up to a constant, and all controls scaled by a gain. Frames and carriers stay. */
    public Device perturbed(double[] detunings, double gain) {
        Layout layout = layout();
        Device base = circuit == null ? this : withCircuit(circuit.detuned(layout, detunings));
        double[] shifts = new double[dimension()];
        for (int q = 0; circuit == null && q < detunings.length; q++) {
            for (int state = 0; state < shifts.length; state++) {
                shifts[state] +=
                        detunings[q] * ((layout.size(layout.factorOf(q)) - 1) / 2.0 - layout.occupation(state, q));
            }
        }
        return base.withHamiltonian(
                base.drift.plus(ComplexMatrix.diagonal(shifts)),
                controls.stream()
                        .map(control -> new Control(
                                control.name(), control.operator().times(gain), control.min(), control.max()))
                        .toList());
    }

    /** H for the sample that starts at {@code samples[at]}. A circuit's is that at t = 0. */
    public ComplexMatrix hamiltonian(double[] samples, int at) {
        ComplexMatrix sum = drift;
        for (int c = 0; c < channels(); c++) {
            if (samples[at + c] != 0) {
                sum = sum.plus(controls.get(c).operator().times(samples[at + c]));
            }
        }
        return sum;
    }

    /** The motion exp(−iH·dt) of the sample that starts at {@code samples[at]}. A circuit has none, since its steps depend on the time. */
    public ComplexMatrix step(double[] samples, int at) {
        if (circuit != null) {
            throw new IllegalStateException("a circuit's step depends on its time");
        }
        return hamiltonian(samples, at).times(0, -dt()).exp();
    }

    /** The exact propagator of samples that are each held for dt, a row a step. */
    public ComplexMatrix propagate(double[] samples) {
        return propagate(samples, 0);
    }

    /** The same for samples that begin at any time, which matters on a circuit. */
    public ComplexMatrix propagate(double[] samples, double startTime) {
        if (!isSmall()) {
            double[][] waveform = FourierGrid.separate(samples, channels());
            return Plant.exact(this)
                    .propagation(
                            new Scope(
                                    waveform[0].length,
                                    Scope.used(waveform),
                                    IntStream.range(0, dimension()).toArray(),
                                    startTime),
                            () -> {})
                    .propagate(waveform);
        }
        ComplexMatrix product = ComplexMatrix.identity(dimension());
        for (int at = 0; at < samples.length; at += channels()) {
            product = step(samples, at).times(product);
        }
        return product;
    }
}
