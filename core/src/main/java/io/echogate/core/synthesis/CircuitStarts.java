package io.echogate.core.synthesis;

import io.echogate.core.device.Circuit;
import io.echogate.core.device.Device;
import io.echogate.core.device.Layout;
import io.echogate.core.lie.Pauli;
import io.echogate.core.math.ComplexMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The starts of a search on a circuit. The target says which kind of process is needed, and so which lines; the spectrum and a
 * scan of flat-topped pulses say where to drive them. Lines are added only when fewer have failed.
 */
final class CircuitStarts {
    private static final int RANDOM_STARTS = 4;
    private static final double[] PLATEAUS = {1, 0.85, 0.7, 0.55, 0.4};

    private final Problem problem;
    private final Device device;
    private final Circuit circuit;
    private final Layout layout;
    private final Aim aim;

    /** The transmons whose level the target changes. */
    private final int[] moved;

    CircuitStarts(Problem problem) {
        this.problem = problem;
        device = problem.device();
        circuit = Objects.requireNonNull(device.circuit());
        layout = circuit.layout();
        aim = Aim.of(device, problem.goal());
        List<int[]> moves = aim.moves();
        moved = IntStream.range(0, layout.factors())
                .filter(t -> moves.stream().anyMatch(move -> layout.level(move[0], t) != layout.level(move[1], t)))
                .toArray();
    }

    Starts all() {
        boolean conserving =
                aim.moves().stream().allMatch(move -> layout.excitations(move[0]) == layout.excitations(move[1]));
        int[] fluxes =
                IntStream.range(circuit.fluxChannel(0), device.channels()).toArray();
        int[] own = drives(drive -> isOwn(drive) && has(moved, drive.transmon()));
        int[] everyDrive = drives(drive -> true);
        List<Supplier<List<Start>>> plans = new ArrayList<>();
        if (problem.goal().transfer() != null || isLocal()) {
            if (conserving && fluxes.length > 0) {
                plans.add(() -> fluxScan(fluxes));
            }
            Stream.of(own, drives(drive -> has(moved, frameOf(drive))), drives(this::isOwn), everyDrive)
                    .map(lines -> Arrays.stream(lines).boxed().toList())
                    .distinct()
                    .forEach(lines -> plans.add(() ->
                            random(lines.stream().mapToInt(Integer::intValue).toArray())));
        } else {
            if (fluxes.length > 0) {
                plans.add(() -> conserving ? fluxScan(fluxes) : widened(halfway(fluxes), own));
            }
            circuit.drives().stream()
                    .filter(drive -> !isOwn(drive))
                    .sorted(Comparator.comparing(drive -> !has(moved, frameOf(drive))))
                    .forEach(drive -> plans.add(() -> widened(crossResonanceScan(drive), own)));
        }
        // Without free Z rotations, or where an echo must cancel a detuning, the remaining lines can help.
        if (plans.isEmpty()
                || !aim.virtualZ()
                || !conserving
                || fluxes.length == 0
                || problem.goal().robustness() != null) {
            int[] every = IntStream.range(0, device.channels()).toArray();
            Supplier<List<Start>> first = plans.isEmpty() ? List::of : plans.get(0);
            plans.add(() -> Stream.concat(widened(first.get(), every).stream().limit(2), random(every).stream())
                    .toList());
        }
        return new Starts(plans);
    }

    private static boolean has(int[] values, int value) {
        return Arrays.stream(values).anyMatch(one -> one == value);
    }

    /** The transmon whose frequency is nearest a drive's carrier. */
    private int frameOf(Circuit.Drive drive) {
        return IntStream.range(0, layout.factors())
                .boxed()
                .min(Comparator.comparingDouble(t -> Math.abs(circuit.frames().get(t) - drive.carrier())))
                .orElseThrow();
    }

    private boolean isOwn(Circuit.Drive drive) {
        return frameOf(drive) == drive.transmon();
    }

    private int[] drives(Predicate<Circuit.Drive> wanted) {
        return IntStream.range(0, circuit.fluxChannel(0))
                .filter(c -> wanted.test(circuit.drives().get(c / 2)))
                .toArray();
    }

    /** Whether the gate is a product of one-qubit gates: it then keeps each qubit's Z and X on that qubit alone. */
    private boolean isLocal() {
        ComplexMatrix gate = problem.goal().gate();
        int qubits = layout.qubits();
        return IntStream.range(0, qubits)
                .allMatch(q -> Stream.of("X", "Z").allMatch(axis -> {
                    Function<String, ComplexMatrix> on =
                            letter -> Pauli.word("I".repeat(q) + letter + "I".repeat(qubits - 1 - q));
                    ComplexMatrix image = gate.times(on.apply(axis)).times(gate.adjoint());
                    return Stream.of("X", "Y", "Z")
                                    .mapToDouble(letter -> Math.pow(image.dot(on.apply(letter)) / gate.size(), 2))
                                    .sum()
                            > 1 - 1e-9;
                }));
    }

    private List<Start> random(int[] channels) {
        return channels.length == 0 ? List.of() : Start.random(problem, channels, RANDOM_STARTS);
    }

    /** The same starts with further channels, on which they get seeded pulses. */
    private List<Start> widened(List<Start> starts, int[] more) {
        List<Start> noise = Start.random(problem, more, starts.size() + 1);
        return IntStream.range(0, starts.size())
                .mapToObj(n -> {
                    Start start = starts.get(n);
                    double[][] coefficients = start.coefficients().clone();
                    Arrays.stream(more)
                            .filter(c -> !has(start.channels(), c))
                            .forEach(c -> coefficients[c] = noise.get(n + 1).coefficients()[c]);
                    return new Start(
                            IntStream.concat(Arrays.stream(start.channels()), Arrays.stream(more))
                                    .distinct()
                                    .sorted()
                                    .toArray(),
                            coefficients);
                })
                .toList();
    }

    private List<Start> fluxScan(int[] fluxes) {
        return new PlateauScan(problem, fluxes).starts(new WorkingPoints(device).all(), PLATEAUS);
    }

    /** For a gate that flux alone cannot make, the pulses that entangle most, to which drives add the rest. */
    private List<Start> halfway(int[] fluxes) {
        double[] signs = IntStream.range(0, device.levels())
                .mapToDouble(state -> state % 4 == 3 ? -1 : 1)
                .toArray();
        Goal entangling =
                Goal.of(ComplexMatrix.diagonal(signs), Goal.Strategy.COLD).withVirtualZ();
        return new PlateauScan(problem.with(entangling), fluxes).starts(new WorkingPoints(device).all(), PLATEAUS);
    }

    /** Amplitudes of a drive on its neighbour's frequency, against the turns that the neighbour's own drive adds. */
    private List<Start> crossResonanceScan(Circuit.Drive cross) {
        int[] channels = drives(drive -> frameOf(drive) == frameOf(cross));
        int[] direct = drives(drive -> frameOf(drive) == frameOf(cross) && isOwn(drive));
        int line = 2 * circuit.drives().indexOf(cross);
        List<double[]> points = new ArrayList<>();
        for (int step = -10; step <= 10; step++) {
            for (int turn = -3; step != 0 && turn <= (direct.length == 0 ? -3 : 4); turn++) {
                double[] point = new double[device.channels()];
                point[line] = 0.095 * step * cross.maxRabi();
                if (direct.length > 0) {
                    point[direct[0]] = Math.PI / 4 * turn / device.shape().duration();
                }
                points.add(point);
            }
        }
        return new PlateauScan(problem, channels).starts(points, new double[] {1});
    }
}
