package io.echogate.core.twin;

import io.echogate.core.device.Circuit;
import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Layout;
import io.echogate.core.device.Plant;
import io.echogate.core.device.Propagation;
import io.echogate.core.device.Scope;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Kernels;
import io.echogate.core.synthesis.FeltWaveform;
import io.echogate.core.synthesis.FittedPlant;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A twin as synthesis sees it. A pulse's gate includes the lines' ring-down, less the idle evolution during that. */
final class TwinPlant implements FittedPlant {
    /** A rate has been seen once its relative error is below this. */
    private static final double SEEN = 0.3;

    private final Structure structure;
    private final double[] parameters;

    /** A row for each doubt, of its effect on the parameters. */
    private final double[][] doubts;

    private final Device device;
    private final Delivery delivery;
    private final Device chip;
    private final Plant exact;

    /** What undoes the idling of a tail, by the scope's steps, channels and inputs. Finding it takes as long as a propagation. */
    private final Map<String, ComplexMatrix> undoings = new ConcurrentHashMap<>();

    TwinPlant(Structure structure, double[] parameters, double[][] doubts, Device device) {
        this(
                structure,
                parameters,
                doubts,
                device,
                new Delivery(structure, parameters),
                structure.physical(parameters));
    }

    private TwinPlant(
            Structure structure,
            double[] parameters,
            double[][] doubts,
            Device device,
            Delivery delivery,
            Device chip) {
        this.structure = structure;
        this.parameters = parameters;
        this.doubts = doubts;
        this.device = device;
        this.delivery = delivery;
        this.chip = chip.withShape(device.shape());
        exact = Plant.exact(this.chip);
    }

    @Override
    public Device device() {
        return device;
    }

    @Override
    public Device chip() {
        return chip;
    }

    @Override
    public boolean decays() {
        return IntStream.range(structure.firstLoss(), structure.firstOdds())
                .anyMatch(p ->
                        structure.chip().losses().get(p - structure.firstLoss()).known()
                                || Arrays.stream(doubts)
                                                .mapToDouble(doubt -> doubt[p] * doubt[p])
                                                .sum()
                                        < SEEN * SEEN);
    }

    @Override
    public int[] reached(int[] channels) {
        return delivery.reached(channels);
    }

    @Override
    public FeltWaveform deliver(double[][] waveform, int[] channels) {
        return delivery.pass(waveform, channels);
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public Plant reshaped(Device other) {
        return other == device ? this : new TwinPlant(structure, parameters, doubts, other, delivery, chip);
    }

    @Override
    public Plant perturbed(double[] detunings, double gain) {
        return new TwinPlant(structure, parameters, doubts, device, delivery, chip.perturbed(detunings, gain));
    }

    /** A cross-resonance drive's Stark shift is many radians, so the slightest unevenness of its mixer spoils it in any other frame. */
    @Override
    public boolean keepsFrame(int qubit, int[] channels) {
        Circuit circuit = device.circuit();
        int factor = structure.layout().factorOf(qubit);
        return circuit != null
                && Arrays.stream(channels)
                        .filter(c -> c < circuit.fluxChannel(0))
                        .mapToObj(c -> circuit.drives().get(c / 2))
                        .anyMatch(drive -> drive.frame() == factor && drive.transmon() != factor);
    }

    @Override
    public double frameDependence(double[][] waveform, int[] used) {
        int[] channels = structure.lines().stream()
                .filter(line -> Delivery.uses(line, used))
                .flatMapToInt(line -> Arrays.stream(line.channels()))
                .toArray();
        if (structure.lines().stream().noneMatch(line -> line.isPair() && Delivery.uses(line, used))) {
            return 0;
        }
        // Where even the nominal device tells one frame from another, a shift is no symmetry to lose.
        return unevenness(Plant.exact(device), waveform, channels, 1) > 1e-9
                ? 0
                : Math.max(
                        unevenness(this, waveform, channels, Math.PI / 4),
                        unevenness(this, waveform, channels, Math.PI / 2));
    }

    private double unevenness(Plant plant, double[][] waveform, int[] channels, double phase) {
        Layout layout = structure.layout();
        double[] samples = FourierGrid.interleave(waveform);
        for (int at = 0; at < samples.length; at += waveform.length) {
            for (Line line : structure.lines()) {
                line.rotate(samples, at, line.turn() * phase);
            }
        }
        Propagation propagation =
                plant.propagation(new Scope(waveform[0].length, channels, layout.computational(), 0), () -> {});
        ComplexMatrix frames = ComplexMatrix.diagonal(IntStream.range(0, layout.dimension())
                        .mapToDouble(state -> phase * layout.excitations(state))
                        .toArray())
                .times(0, 1)
                .exp();
        ComplexMatrix expected = frames.times(propagation.propagate(waveform)).times(frames.adjoint());
        return Fidelity.infidelity(
                ComplexMatrix.identity(device.levels()),
                layout.computationalFirst(expected.adjoint()
                        .times(propagation.propagate(FourierGrid.separate(samples, waveform.length)))));
    }

    @Override
    public int doubts() {
        return doubts.length;
    }

    @Override
    public Plant supposing(double[] values) {
        double[] moved = parameters.clone();
        Kernels.active().addCombination(doubts, values, 0, moved);
        return new TwinPlant(structure, moved, doubts, device);
    }

    @Override
    public Propagation propagation(Scope scope, Runnable checkpoint) {
        return new Settling(scope, reached(scope.channels()), checkpoint) {
            @Override
            void convert(Delivery.Passage passage, double[][] byFelt, double[][] out) {
                passage.pullBack(byFelt, out);
            }
        };
    }

    @Override
    public Propagation inDoubt(double[][] waveform, Scope scope, Runnable checkpoint) {
        int[] felt = IntStream.concat(
                        Arrays.stream(reached(scope.channels())),
                        IntStream.range(structure.chip().figureChannel(0), chip.channels()))
                .distinct()
                .toArray();
        return new Settling(scope, felt, checkpoint) {
            @Override
            public ComplexMatrix propagate(double[][] zero) {
                return super.propagate(waveform);
            }

            @Override
            void convert(Delivery.Passage passage, double[][] byFelt, double[][] out) {
                Kernels.active().dotRows(doubts, passage.byParameters(byFelt), out[0], 0);
            }
        };
    }

    /** The chip's own propagation, over a pulse and its tail. */
    private abstract class Settling implements Propagation {
        private final Scope scope;
        private final int[] felt;
        private final Propagation whole;
        private final ComplexMatrix undoIdling;
        private double[][][] byFelt = {};
        private Delivery.@Nullable Passage passage;

        Settling(Scope scope, int[] felt, Runnable checkpoint) {
            this.scope = scope;
            this.felt = felt;
            whole = exact.propagation(
                    new Scope(
                            scope.steps() + LineNetwork.TAIL, felt, scope.inputs(), scope.startTime(), scope.detail()),
                    checkpoint);
            undoIdling = scope.startTime() != 0
                    ? undoing(checkpoint)
                    : undoings.computeIfAbsent(
                            scope.steps() + Arrays.toString(felt) + Arrays.toString(scope.inputs()),
                            key -> undoing(() -> {}));
        }

        private ComplexMatrix undoing(Runnable checkpoint) {
            return exact.propagation(
                            new Scope(
                                    LineNetwork.TAIL,
                                    felt,
                                    scope.inputs(),
                                    scope.startTime() + scope.steps() * chip.dt()),
                            checkpoint)
                    .propagate(new double[chip.channels()][LineNetwork.TAIL])
                    .adjoint();
        }

        /** Turns one row of derivatives by what the chip feels into the caller's. */
        abstract void convert(Delivery.Passage passage, double[][] byFelt, double[][] out);

        @Override
        public ComplexMatrix propagate(double[][] waveform) {
            passage = delivery.pass(waveform, scope.channels());
            return undoIdling.times(whole.propagate(passage.felt()));
        }

        @Override
        public int[] entries() {
            return whole.entries();
        }

        @Override
        public void differentiate(double[][][] jacobian, int first) {
            if (byFelt.length == 0) {
                byFelt = new double[2 * entries().length][chip.channels()][0];
                // A qubit's closed form writes every channel.
                for (double[][] row : byFelt) {
                    for (int c : chip.dimension() == 2
                            ? IntStream.range(0, row.length).toArray()
                            : felt) {
                        row[c] = new double[scope.steps() + LineNetwork.TAIL];
                    }
                }
            }
            whole.differentiate(byFelt, 0);
            for (int row = 0; row < byFelt.length; row++) {
                convert(Objects.requireNonNull(passage), byFelt[row], jacobian[first + row]);
            }
        }
    }
}
