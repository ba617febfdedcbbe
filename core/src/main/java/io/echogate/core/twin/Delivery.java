package io.echogate.core.twin;

import io.echogate.core.device.FourierGrid;
import io.echogate.core.math.Kernels;
import io.echogate.core.synthesis.FeltWaveform;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A twin's lines at one set of parameters: the reservoir with its readout, which gives what each channel of the chip feels. */
public final class Delivery {
    private final Structure structure;

    /** For each channel of the chip, the nodes that it reads and their weights. */
    private final int[][] reads;

    private final double[][] weights;

    /** The same by node. It is made on first need, since a fit has none. */
    private volatile Readers[] readers = {};

    /** The channels of the chip that read one node, and their weights. */
    private record Readers(int node, int[] channels, double[] weights) {}

    Delivery(Structure structure, double[] parameters) {
        this.structure = structure;
        Chip chip = structure.chip();
        List<TreeMap<Integer, Double>> sums = Stream.generate(TreeMap<Integer, Double>::new)
                .limit(chip.channels())
                .toList();
        for (Line line : structure.lines()) {
            for (int c : line.channels()) {
                sums.get(chip.ownChannel(c))
                        .put(structure.network().node(c, LineNetwork.DIRECT), Taps.fullScale(chip.nominal(), line));
            }
        }
        for (int t = 0; t < structure.taps().size(); t++) {
            for (Taps.Joint joint : structure.taps().get(t).joints()) {
                sums.get(joint.channel())
                        .merge(joint.node(), joint.factor() * parameters[structure.firstTap() + t], Double::sum);
            }
        }
        reads = sums.stream()
                .map(sum -> sum.keySet().stream().mapToInt(Integer::intValue).toArray())
                .toArray(int[][]::new);
        weights = sums.stream()
                .map(sum ->
                        sum.values().stream().mapToDouble(Double::doubleValue).toArray())
                .toArray(double[][]::new);
    }

    /** The chip's channels that these nominal channels act on. */
    public int[] reached(int[] channels) {
        int[] whole = structure.lines().stream()
                .filter(line -> uses(line, channels))
                .flatMapToInt(line -> Arrays.stream(line.channels()))
                .toArray();
        return IntStream.range(0, reads.length)
                .filter(to -> Arrays.stream(reads[to])
                        .anyMatch(node -> Arrays.stream(whole)
                                .anyMatch(c -> c == structure.network().channelOf(node))))
                .toArray();
    }

    static boolean uses(Line line, int[] channels) {
        return Arrays.stream(line.channels())
                .anyMatch(own -> Arrays.stream(channels).anyMatch(c -> c == own));
    }

    /** Writes the chip's sample for the nodes of one step. Allocates nothing. */
    public void read(double[] nodes, double[] sample) {
        for (int to = 0; to < reads.length; to++) {
            double sum = 0;
            for (int i = 0; i < reads[to].length; i++) {
                sum += weights[to][i] * nodes[reads[to][i]];
            }
            sample[to] = sum;
        }
    }

    private Readers readersOf(int node) {
        if (readers.length == 0) {
            readers = IntStream.range(0, structure.network().size())
                    .mapToObj(this::findReaders)
                    .toArray(Readers[]::new);
        }
        return readers[node];
    }

    private Readers findReaders(int node) {
        int[] channels = IntStream.range(0, reads.length)
                .filter(to -> Arrays.binarySearch(reads[to], node) >= 0)
                .toArray();
        return new Readers(
                node,
                channels,
                Arrays.stream(channels)
                        .mapToDouble(to -> weights[to][Arrays.binarySearch(reads[to], node)])
                        .toArray());
    }

    private double[][] select(int to, double[][] nodes) {
        double[][] selected = new double[reads[to].length][];
        Arrays.setAll(selected, i -> nodes[reads[to][i]]);
        return selected;
    }

    /** What the chip feels, a row a channel, for nodes with a row each. */
    double[][] felt(double[][] nodes) {
        double[][] felt = new double[reads.length][nodes[0].length];
        for (int to = 0; to < felt.length; to++) {
            Kernels.active().addCombination(select(to, nodes), weights[to], 0, felt[to]);
        }
        return felt;
    }

    /** Turns derivatives by what the chip feels into those by the figures and the weights. A channel that does not matter may be empty. */
    double[] byParameters(double[][] byFelt, double[][] nodes) {
        double[] slopes = new double[structure.size()];
        double[][] products = new double[reads.length][];
        for (int to = 0; to < reads.length; to++) {
            products[to] = new double[reads[to].length];
            if (byFelt[to].length > 0) {
                Kernels.active().dotRows(select(to, nodes), byFelt[to], products[to], 0);
            }
        }
        for (int p = 0; p < structure.firstLoss(); p++) {
            for (double value : byFelt[structure.chip().figureChannel(p)]) {
                slopes[p] += value;
            }
        }
        for (int t = 0; t < structure.taps().size(); t++) {
            for (Taps.Joint joint : structure.taps().get(t).joints()) {
                slopes[structure.firstTap() + t] += joint.factor()
                        * products[joint.channel()][Arrays.binarySearch(reads[joint.channel()], joint.node())];
            }
        }
        return slopes;
    }

    /** A waveform on these channels, played from rest and followed through its ring-down. */
    public Passage pass(double[][] waveform, int[] channels) {
        return new Passage(waveform, channels);
    }

    /** One waveform's way through the lines. It belongs to one thread. */
    public final class Passage implements FeltWaveform {
        private final double[][] nodes;
        private final double[][] felt;

        private final List<Line> lines;
        private final List<double[][][]> smoothed = new ArrayList<>();
        private final List<Readers> used = new ArrayList<>();
        private double[][] byNode = {};

        private Passage(double[][] waveform, int[] channels) {
            nodes = new double[structure.network().size()][waveform[0].length + LineNetwork.TAIL];
            structure.network().run(FourierGrid.interleave(waveform), nodes);
            felt = Delivery.this.felt(nodes);
            lines = structure.lines().stream()
                    .filter(line -> uses(line, channels))
                    .toList();
        }

        @Override
        public double[][] felt() {
            return felt;
        }

        double[] byParameters(double[][] byFelt) {
            return Delivery.this.byParameters(byFelt, nodes);
        }

        @Override
        public void pullBack(double[][] byFelt, double[][] out) {
            if (byNode.length == 0) {
                byNode = new double[nodes.length][];
                for (int node = 0; node < nodes.length; node++) {
                    int[] channel = {structure.network().channelOf(node)};
                    if (lines.stream().anyMatch(line -> uses(line, channel))) {
                        byNode[node] = new double[nodes[0].length];
                        used.add(readersOf(node));
                    }
                }
                lines.forEach(line -> smoothed.add(structure.network().smoothed(line, nodes)));
            }
            for (Readers of : used) {
                double[][] sources = new double[of.channels().length][];
                Arrays.setAll(sources, i -> byFelt[of.channels()[i]]);
                Arrays.fill(byNode[of.node()], 0);
                Kernels.active().addCombination(sources, of.weights(), 0, byNode[of.node()]);
            }
            for (int l = 0; l < lines.size(); l++) {
                structure.network().pullBack(lines.get(l), smoothed.get(l), byNode, out);
            }
        }
    }
}
