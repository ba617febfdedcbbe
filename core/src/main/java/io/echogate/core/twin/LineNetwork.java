package io.echogate.core.twin;

import io.echogate.core.device.Device;
import java.util.Arrays;
import java.util.List;

/**
 * The reservoir of a twin's control lines: a fixed recurrent network, of which only a linear readout is learned. Each channel
 * feeds a chain of all-pass nodes, which remembers tens of samples and is a plain delay line where the signals are fast, and three slow leaky nodes. Further nodes bend the
 * signal, as it is and after a little smoothing. No node stands for a particular effect. At rest every node is zero.
 */
public final class LineNetwork {
    /** The samples after a pulse in which the line is taken to ring down. */
    public static final int TAIL = 128;

    // A channel's nodes, in order.
    static final int DIRECT = 0;
    static final int SLOW = 1;
    static final int SMOOTHINGS = 3;
    static final int RADIAL = SLOW + 3;
    static final int OWN = RADIAL + SMOOTHINGS;
    static final int STEEP = OWN + SMOOTHINGS;
    static final int LINGERING = STEEP + 1;
    static final int SQUARE = LINGERING + 1;
    static final int CHAIN = SQUARE + 1;

    /** A signal that turns by more than this in a sample, or whose second transition does by twice this, is too fast for a smoothing chain. */
    private static final double FAST = 0.6;

    private static final double[] SLOW_LEAKS = {leak(14), leak(40), leak(120)};
    private static final double[] SMOOTHING_LEAKS = {1, leak(2), leak(5)};
    private static final double LINGERING_LEAK = leak(3);

    /** Keeps the bends from growing faster than the signal far outside the limits. */
    private static final double SOFTNESS = 0.1;

    // A channel's memory: the chain and the slow nodes at their own places, and these beside them.
    private static final int SMOOTHED = RADIAL;

    private final List<Line> lines;
    private final double[] scales;
    private final double pole;
    private final int chainLength;

    /** The nodes of one channel. */
    private final int width;

    /** Each channel's samples are multiplied by its scale on the way in. */
    LineNetwork(Device device, List<Line> lines, double[] scales) {
        boolean fastLadder = device.circuit() == null
                && device.qubits() == 1
                && device.dimension() > 2
                && Math.abs(device.drift().real(2, 2)) * device.dt() > 2 * FAST;
        boolean fast = fastLadder
                || 2 * Math.PI * device.shape().modes() / device.shape().steps() > FAST;
        pole = fast ? 0 : 0.6;
        chainLength = fast ? 32 : 14;
        width = CHAIN + chainLength;
        this.lines = lines;
        this.scales = scales;
    }

    private static double leak(double samples) {
        return -StrictMath.expm1(-1 / samples);
    }

    int chainLength() {
        return chainLength;
    }

    /** The index of one of a channel's nodes. */
    int node(int channel, int kind) {
        return channel * width + kind;
    }

    int channelOf(int node) {
        return node / width;
    }

    /** The number of nodes, which is also the length of its memory. */
    public int size() {
        return width * scales.length;
    }

    /** Takes the sample that starts at {@code samples[at]}, moves the memory on, and writes every node. Allocates nothing. */
    public void step(double[] samples, int at, double[] memory, double[] nodes) {
        for (int l = 0; l < lines.size(); l++) {
            int[] channels = lines.get(l).channels();
            for (int c : channels) {
                remember(samples[at + c] * scales[c], c * width, memory, nodes);
            }
            bend(channels, memory, nodes);
        }
    }

    private void remember(double x, int first, double[] memory, double[] nodes) {
        nodes[first + DIRECT] = x;
        double before = memory[first + CHAIN];
        double now = pole * before + (1 - pole) * x;
        for (int k = 0; k < chainLength; k++) {
            if (k > 0) {
                double own = memory[first + CHAIN + k];
                now = before + pole * (own - now);
                before = own;
            }
            // Far below any signal, a fading value is dropped before it becomes a slow subnormal number.
            memory[first + CHAIN + k] = Math.abs(now) < 1e-100 ? 0 : now;
            nodes[first + CHAIN + k] = now - x;
        }
        for (int k = 0; k < SLOW_LEAKS.length; k++) {
            nodes[first + SLOW + k] = follow(memory, first + SLOW + k, SLOW_LEAKS[k], x);
        }
        for (int s = 0; s < SMOOTHINGS; s++) {
            follow(memory, first + SMOOTHED + s, SMOOTHING_LEAKS[s], x);
        }
    }

    private static double follow(double[] memory, int at, double leak, double input) {
        double next = memory[at] + leak * (input - memory[at]);
        memory[at] = Math.abs(next) < 1e-40 ? 0 : next;
        return memory[at];
    }

    private void bend(int[] channels, double[] memory, double[] nodes) {
        for (int s = 0; s < SMOOTHINGS; s++) {
            double power = 0;
            for (int c : channels) {
                power += memory[c * width + SMOOTHED + s] * memory[c * width + SMOOTHED + s];
            }
            double soft = 1 / (1 + SOFTNESS * power);
            for (int c : channels) {
                int first = c * width;
                double value = memory[first + SMOOTHED + s];
                nodes[first + RADIAL + s] = value * power * soft;
                nodes[first + OWN + s] = value * value * value * soft;
                if (s == 0) {
                    nodes[first + SQUARE] = power;
                    nodes[first + LINGERING] = follow(memory, first + LINGERING, LINGERING_LEAK, value * power * soft);
                } else if (s == 1) {
                    nodes[first + STEEP] = value * power * power * soft * soft;
                }
            }
        }
    }

    /** From rest, writes {@code nodes[node][step]} for samples with a row a step, and for silence after them. */
    void run(double[] samples, double[][] nodes) {
        double[] memory = new double[size()];
        double[] now = new double[size()];
        double[] silence = new double[scales.length];
        for (int k = 0; k < nodes[0].length; k++) {
            boolean playing = k * scales.length < samples.length;
            step(playing ? samples : silence, playing ? k * scales.length : 0, memory, now);
            for (int node = 0; node < now.length; node++) {
                nodes[node][k] = now[node];
            }
        }
    }

    /** The smoothed signals of one line in a run, as {@code [smoothing][channel of the line][step]}. */
    double[][][] smoothed(Line line, double[][] nodes) {
        double[][][] smoothed = new double[SMOOTHINGS][line.channels().length][nodes[0].length];
        for (int s = 0; s < SMOOTHINGS; s++) {
            for (int i = 0; i < line.channels().length; i++) {
                double[] memory = new double[1];
                double[] input = nodes[line.channels()[i] * width + DIRECT];
                for (int k = 0; k < input.length; k++) {
                    smoothed[s][i][k] = follow(memory, 0, SMOOTHING_LEAKS[s], input[k]);
                }
            }
        }
        return smoothed;
    }

    /** Turns derivatives by one line's nodes, which it overwrites, into those by its samples, for as many steps as {@code out} has. */
    void pullBack(Line line, double[][][] smoothed, double[][] byNode, double[][] out) {
        int[] channels = line.channels();
        for (int c : channels) {
            addLeaky(byNode[c * width + LINGERING], LINGERING_LEAK, byNode[c * width + RADIAL]);
        }
        double[][][] bySmoothed = new double[SMOOTHINGS][][];
        Arrays.setAll(bySmoothed, s -> unbend(channels, s, smoothed[s], byNode));
        for (int i = 0; i < channels.length; i++) {
            addLeaky(
                    bySmoothed[0][i],
                    bySmoothed[1][i],
                    bySmoothed[2][i],
                    SMOOTHING_LEAKS,
                    byNode[channels[i] * width + DIRECT]);
        }
        for (int c : channels) {
            double[] direct = byNode[c * width + DIRECT];
            int slow = c * width + SLOW;
            addLeaky(byNode[slow], byNode[slow + 1], byNode[slow + 2], SLOW_LEAKS, direct);
            unchain(Arrays.copyOfRange(byNode, c * width + CHAIN, (c + 1) * width), direct);
            for (int t = 0; t < out[c].length; t++) {
                out[c][t] = scales[c] * direct[t];
            }
        }
    }

    /** Time is the outer loop, so that the processor can overlap the nodes' recurrences. */
    private void unchain(double[][] byChain, double[] byInput) {
        double[] later = new double[chainLength];
        for (int t = byInput.length - 1; t >= 0; t--) {
            double passed = 0;
            double sum = 0;
            for (int k = later.length - 1; k >= 0; k--) {
                double own = byChain[k][t];
                double rest = own + pole * later[k];
                double carried = later[k] - pole * rest;
                later[k] = rest + passed;
                passed = carried - pole * passed;
                sum += own;
            }
            byInput[t] += (1 - pole) * later[0] - sum;
        }
    }

    private double[][] unbend(int[] channels, int s, double[][] values, double[][] byNode) {
        double[][] slopes = new double[channels.length][values[0].length];
        for (int t = 0; t < values[0].length; t++) {
            double power = 0;
            for (double[] value : values) {
                power += value[t] * value[t];
            }
            double soft = 1 / (1 + SOFTNESS * power);
            double byPower = 0;
            for (int i = 0; i < channels.length; i++) {
                int first = channels[i] * width;
                double value = values[i][t];
                double radial = byNode[first + RADIAL + s][t];
                double own = byNode[first + OWN + s][t];
                double steep = s == 1 ? byNode[first + STEEP][t] : 0;
                slopes[i][t] = soft * (radial * power + 3 * own * value * value + steep * power * power * soft);
                byPower += value * soft * soft * (radial - SOFTNESS * own * value * value + 2 * steep * power * soft)
                        + (s == 0 ? byNode[first + SQUARE][t] : 0);
            }
            for (int i = 0; i < channels.length; i++) {
                slopes[i][t] += 2 * values[i][t] * byPower;
            }
        }
        return slopes;
    }

    /** For three nodes of one input, whose recurrences the processor can overlap. */
    private static void addLeaky(
            double[] byFirst, double[] bySecond, double[] byThird, double[] leaks, double[] byInput) {
        double first = 0;
        double second = 0;
        double third = 0;
        double a = leaks[0];
        double b = leaks[1];
        double c = leaks[2];
        for (int t = byInput.length - 1; t >= 0; t--) {
            first = byFirst[t] + (1 - a) * first;
            second = bySecond[t] + (1 - b) * second;
            third = byThird[t] + (1 - c) * third;
            byInput[t] = byInput[t] + a * first + b * second + c * third;
        }
    }

    private static void addLeaky(double[] byOutput, double leak, double[] byInput) {
        double carried = 0;
        for (int t = byOutput.length - 1; t >= 0; t--) {
            carried = byOutput[t] + (1 - leak) * carried;
            byInput[t] += leak * carried;
        }
    }
}
