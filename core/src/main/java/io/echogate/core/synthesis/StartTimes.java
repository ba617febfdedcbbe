package io.echogate.core.synthesis;

import io.echogate.core.device.Circuit;
import io.echogate.core.device.Device;
import io.echogate.core.device.Layout;
import io.echogate.core.math.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a circuit's gate depends on when its pulse starts. With one carrier ω_c or none, U(t₀) = W·U(0)·W†, where W turns each
 * qubit about Z at ω − ω_c. With several, their beats enter too.
 */
final class StartTimes {
    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    /** Enough phases of a beat to tell its harmonics apart up to the second. */
    private static final int PHASES = 5;

    private final double[] carriers;
    private final double[] rates;
    private final double duration;

    /** With one carrier or none, the rate at which W turns each state. */
    private final double @Nullable [] energies;

    StartTimes(Device device, Aim aim, int[] channels) {
        Circuit circuit = device.circuit();
        duration = device.shape().duration();
        carriers = circuit == null
                ? new double[0]
                : Arrays.stream(channels)
                        .mapToDouble(circuit::carrier)
                        .filter(carrier -> carrier != 0)
                        .distinct()
                        .toArray();
        Layout layout = device.layout();
        double carrier = carriers.length == 0 ? 0 : carriers[0];
        energies = circuit == null || carriers.length > 1
                ? null
                : IntStream.range(0, device.dimension())
                        .mapToDouble(state -> circuit.frameEnergy(layout, state) - carrier * layout.excitations(state))
                        .toArray();
        boolean exchanges = circuit != null
                && (carriers.length <= 1 || Arrays.stream(channels).anyMatch(c -> circuit.carrier(c) == 0));
        rates = !aim.virtualZ()
                ? new double[0]
                : circuit != null && exchanges ? solve(circuit, aim, carrier) : new double[device.qubits()];
    }

    /** The rates r with (r + w)·n(output) − w·n(input) the same for every move of the aim, where w = ω − ω_c. Zero if there are none. */
    private static double[] solve(Circuit circuit, Aim aim, double carrier) {
        Layout layout = circuit.layout();
        int qubits = layout.qubits();
        List<int[]> moves = aim.moves();
        double[][] rows = new double[moves.size()][qubits];
        double[] beats = new double[moves.size()];
        ToDoubleFunction<int[]> beat = move -> circuit.frameEnergy(layout, move[1])
                - circuit.frameEnergy(layout, move[0])
                - carrier * (layout.excitations(move[1]) - layout.excitations(move[0]));
        for (int m = 0; m < rows.length; m++) {
            int output = moves.get(m)[1];
            Arrays.setAll(rows[m], q -> layout.occupation(output, q) - layout.occupation(moves.get(0)[1], q));
            beats[m] = beat.applyAsDouble(moves.get(m)) - beat.applyAsDouble(moves.get(0));
        }
        LinearModel model = new LinearModel(rows, beats, () -> {});
        double[] rates = model.step(1e-13);
        double[] left = new double[rows.length];
        Kernels.active().dotRows(rows, rates, left, 0);
        double floor = 1e-9 * circuit.frames().get(0);
        boolean solved = IntStream.range(0, left.length).allMatch(m -> Math.abs(left[m] + beats[m]) < floor);
        return Arrays.stream(rates)
                .map(rate -> solved && Math.abs(rate) > floor ? rate : 0)
                .toArray();
    }

    /** Those of the virtual Z angles, if there are any. */
    double[] rates() {
        return rates;
    }

    /** The angles of W at a start time, or null if carriers beat and a pulse must be played again. */
    double @Nullable [] turnsAt(double startTime) {
        return energies == null ? null : scaled(energies, startTime);
    }

    /** What a start time adds to the virtual Z angles. */
    double[] offsetsAt(double startTime) {
        return scaled(rates, startTime);
    }

    private static double[] scaled(double[] values, double factor) {
        double[] products = new double[values.length];
        Arrays.setAll(products, i -> values[i] * factor);
        return products;
    }

    /** The start times that a search must satisfy together, the first being zero. */
    double[] searched() {
        return carriers.length <= 1
                ? new double[1]
                : carriers.length > 2
                        ? scattered(0, PHASES)
                        : IntStream.range(0, PHASES)
                                .mapToDouble(k -> 2 * Math.PI * k / PHASES / Math.abs(carriers[1] - carriers[0]))
                                .toArray();
    }

    /** Other start times, at which a pulse is checked. */
    double[] checked() {
        return carriers.length <= 1
                ? scattered(1, 4)
                : DoubleStream.concat(
                                Arrays.stream(scattered(PHASES, carriers.length > 2 ? 24 : 4)),
                                IntStream.range(0, 16)
                                        .mapToDouble(k ->
                                                2 * Math.PI * (k + 0.5) / 16 / Math.abs(carriers[1] - carriers[0])))
                        .toArray();
    }

    /** Spread over the length of a long circuit, and in step with no frequency. */
    private double[] scattered(int first, int count) {
        return IntStream.range(first, first + count)
                .mapToDouble(k -> 100 * duration * (k * k * GOLDEN % 1))
                .toArray();
    }
}
