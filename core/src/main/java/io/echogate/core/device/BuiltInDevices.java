package io.echogate.core.device;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.lie.Pauli;
import io.echogate.core.math.ComplexMatrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The devices that need no file. A test keeps each equal to its file under {@code devices/}. */
public final class BuiltInDevices {
    public static final String DEFAULT = "paper-qubit";
    public static final List<String> NAMES = List.of(DEFAULT, "xy-qubit", "transmon", "zz-pair", "zz-chain");

    private BuiltInDevices() {}

    public static Device named(String name) {
        return switch (name) {
            case DEFAULT -> qubits(name, Pauli.Z, List.of("X", "Y", "Z"), new PulseShape(2, 100, 8, false, false));
            case "xy-qubit" -> qubits(name, Pauli.Z, List.of("X", "Y"), new PulseShape(4, 100, 8, true, false));
            case "zz-pair" ->
                qubits(name, Pauli.word("ZZ"), List.of("XI", "YI", "IX", "IY"), new PulseShape(8, 100, 8, true, false));
            case "zz-chain" ->
                qubits(
                        name,
                        Pauli.word("ZZI").plus(Pauli.word("IZZ")),
                        List.of("XII", "YII", "IXI", "IYI", "IIX", "IIY"),
                        new PulseShape(20, 200, 16, true, false));
            case "transmon" ->
                DeviceSchema.read(Map.of(
                        "name", name,
                        "transmon",
                                Map.of(
                                        "frequency",
                                        "4.962356 GHz",
                                        "anharmonicity",
                                        "-344.625 MHz",
                                        "max_rabi",
                                        "131.3 MHz",
                                        "t1",
                                        "131.5 us",
                                        "t2",
                                        "102.2 us"),
                        "pulse", Map.of("sample_rate", "4.5 GS/s", "steps", 64, "modes", 4, "zero_ends", true)));
            default ->
                throw new InvalidInputException("unknown device " + Text.quote(name) + "; the built-in devices are "
                        + String.join(", ", NAMES));
        };
    }

    private static Device qubits(String name, ComplexMatrix drift, List<String> words, PulseShape shape) {
        List<Device.Control> controls = new ArrayList<>();
        for (String word : words) {
            String axis = word.replace("I", "");
            String channel = axis.toLowerCase(Locale.ROOT) + (word.length() == 1 ? "" : word.indexOf(axis));
            controls.add(new Device.Control(channel, Pauli.word(word).times(0.5), 5));
        }
        return new Device(name, drift.times(0.5), controls, List.of(), drift.size(), shape, false, Map.of());
    }
}
