package io.echogate.core.twin;

import io.echogate.core.device.Device;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.RowKernels;
import io.echogate.core.math.RowMap;
import io.echogate.core.reservoir.Recurrence;
import io.echogate.core.track.BlockDraws;
import io.echogate.core.track.BlockIntegrator;
import io.echogate.core.track.BlockLine;
import io.echogate.core.track.ErrorDraws;
import io.echogate.core.track.Estimator;
import io.echogate.core.track.Integrator;
import io.echogate.core.track.LineStage;
import io.echogate.core.track.Trajectory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Streams through a twin: its reservoir and readout give what the chip feels, and the chip is integrated. The error estimate
 * is the mean infidelity to some draws from the twin's uncertainty, under the very samples that were played.
 */
public final class TwinTracking {
    private static final int DRAWS = 16;

    private final Device device;
    private final Device chip;
    private final LineNetwork network;
    private final Delivery delivery;
    private final boolean sawDelay;

    /** What each draw adds to the channels of the chip's figures, a row a channel. */
    private final double[][] steady;

    /** What it adds to the channels that the lines reach, for each unit of a node: a row a node, with one channel's draws after another's. */
    private final double[][] byNode;

    // For blocks of steps: from the nodes to what the chip feels, and to each draw's error in that.
    private final RowMap toFelt;
    private final RowMap toErrors;

    public TwinTracking(DeviceTwin twin) {
        Structure structure = twin.structure();
        device = twin.device();
        chip = twin.plant().chip();
        network = structure.network();
        delivery = twin.delivery();
        // Counts along axes are taken at the last sample.
        sawDelay = twin.report().coverage().seesPhase();
        steady = new double[chip.channels()][DRAWS];
        int reached = 1
                + structure.taps().stream()
                        .flatMap(tap -> tap.joints().stream())
                        .mapToInt(Taps.Joint::channel)
                        .max()
                        .orElse(0);
        byNode = new double[network.size()][DRAWS * reached];
        Random random = new Random(0);
        for (int draw = 0; draw < DRAWS; draw++) {
            // Signs give each doubt its full variance in every draw, so few draws are enough.
            double[] signs = DoubleStream.generate(() -> random.nextBoolean() ? 1 : -1)
                    .limit(twin.doubts().length)
                    .toArray();
            double[] shift = new double[structure.size()];
            Kernels.scalar().addCombination(twin.doubts(), signs, 0, shift);
            for (int p = 0; p < structure.firstLoss(); p++) {
                steady[structure.chip().figureChannel(p)][draw] = shift[p];
            }
            for (int t = 0; t < structure.taps().size(); t++) {
                for (Taps.Joint joint : structure.taps().get(t).joints()) {
                    byNode[joint.node()][DRAWS * joint.channel() + draw] +=
                            joint.factor() * shift[structure.firstTap() + t];
                }
            }
        }
        toFelt = RowMap.linear(new double[chip.channels()], readout());
        double[][] errorWeights = new double[DRAWS * chip.channels()][network.size()];
        for (int e = 0; e < DRAWS * reached; e++) {
            for (int node = 0; node < byNode.length; node++) {
                errorWeights[e][node] = byNode[node][e];
            }
        }
        toErrors = RowMap.linear(
                Arrays.stream(steady).flatMapToDouble(Arrays::stream).toArray(), errorWeights);
    }

    /** The weights of the delivery, a row for each channel of the chip. */
    private double[][] readout() {
        double[][] weights = new double[chip.channels()][network.size()];
        double[] felt = new double[chip.channels()];
        for (int node = 0; node < network.size(); node++) {
            double[] alone = new double[network.size()];
            alone[node] = 1;
            delivery.read(alone, felt);
            for (int c = 0; c < felt.length; c++) {
                weights[c][node] = felt[c];
            }
        }
        return weights;
    }

    /** A new stream from settled lines, with the limits of a device that has the twin's channels and step. */
    public Estimator start(Device limits) {
        return chip.isSmall()
                ? new BlockIntegrator(limits, new BlockLines(), chip)
                : new Integrator(limits, new Lines(), chip);
    }

    /** A stream whose rounding never changes, for teaching a model that checkpoints will name by its digest. */
    public Estimator startStepwise() {
        return new Integrator(device, new Lines(), chip);
    }

    public Estimator start() {
        return start(device);
    }

    private class Lines implements LineStage {
        private final Kernels kernels = Kernels.active();
        final double[] memory = new double[network.size()];
        final double[] nodes = new double[network.size()];
        private final double[] onLines = new double[byNode[0].length];
        private final double[][] errors = Recurrence.mapped(steady, value -> value);
        final ErrorDraws draws = new ErrorDraws(chip, DRAWS);
        final UnseenDelay delay = new UnseenDelay(chip, sawDelay);

        @Override
        public double pass(double[] sample) {
            network.step(sample, 0, memory, nodes);
            delivery.read(nodes, sample);
            delay.pass(sample, 0);
            return 0;
        }

        @Override
        public double doubt(double[] unitary, long step) {
            for (int c = 0; c < onLines.length / DRAWS; c++) {
                System.arraycopy(steady[c], 0, onLines, c * DRAWS, DRAWS);
            }
            kernels.addCombination(byNode, nodes, 0, onLines);
            for (int c = 0; c < onLines.length / DRAWS; c++) {
                System.arraycopy(onLines, c * DRAWS, errors[c], 0, DRAWS);
            }
            return draws.add(errors, unitary, step) + delay.infidelity();
        }

        @Override
        public void mark() {
            draws.restart();
            delay.mark();
        }

        @Override
        public long workInAStep() {
            return (long) nodes.length * onLines.length + draws.workInAStep();
        }

        @Override
        public List<double[]> state() {
            return Stream.of(List.of(memory, nodes), draws.state(), delay.state())
                    .flatMap(List::stream)
                    .toList();
        }

        /** Watchers are promised values from −1 to 1. */
        @Override
        public double[] activity() {
            return Arrays.stream(nodes)
                    .map(node -> Math.max(-1, Math.min(1, node)))
                    .toArray();
        }
    }

    private final class BlockLines extends Lines implements BlockLine {
        private final double[][] nodeRows = new double[ROWS][network.size()];
        private final double[] errorRows = new double[ROWS * toErrors.outputPitch()];
        private final double[] delayed = new double[ROWS];
        private final BlockDraws blockDraws = draws.inBlocks();

        @Override
        public int pitch() {
            return toFelt.outputPitch();
        }

        @Override
        public void passBlock(double[] samples, int rows, double[] felt) {
            int channels = device.channels();
            for (int row = 0; row < rows; row++) {
                network.step(samples, row * channels, memory, nodeRows[row]);
            }
            System.arraycopy(nodeRows[rows - 1], 0, nodes, 0, nodes.length);
            RowKernels.active().map(toFelt, nodeRows, rows, felt);
            RowKernels.active().map(toErrors, nodeRows, rows, errorRows);
            for (int row = 0; row < rows; row++) {
                delay.pass(felt, row * pitch());
                delayed[row] = delay.infidelity();
            }
        }

        @Override
        public void doubtBlock(Trajectory steps, int first, int rows, double[] doubts) {
            blockDraws.add(errorRows, steps, first, rows, doubts);
            for (int row = 0; row < rows; row++) {
                doubts[row] += delayed[row];
            }
        }
    }
}
