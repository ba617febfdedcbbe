package io.echogate.core.track;

import io.echogate.core.device.Device;
import io.echogate.core.device.RotatingFrame;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Trig;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Follows, to first order, what some draws of an error δH(t) in a chip's samples do to its propagator. Each draw has the
 * generator E = ∫ U†·δH·U dt, of which the computational columns are kept. Errors that repeat add up in it, and those that a
 * sequence echoes away cancel. It belongs to one thread at a time.
 */
public final class ErrorDraws {
    /** Entries below this share of an operator's norm do not matter to an estimate. */
    private static final double SLIGHT = 2e-3;

    private final Kernels kernels = Kernels.active();
    private final int size;
    private final int[] computational;
    private final double dt;
    private final Entry[][] operators;

    /** A row for each part of each entry, column by column. The draws lie side by side, so that they share vectors. */
    private final double[][] generators;

    /** The same rows of U†·operator·U·dt, with the channels side by side. */
    private final double[][] turned;

    private final double[] column;

    /** One entry of a channel's operator times dt, in the frame of Û, where it turns at a rate. */
    private record Entry(int row, int column, double real, double imag, double rate) {}

    public ErrorDraws(Device chip, int draws) {
        size = chip.dimension();
        computational = chip.layout().computational();
        dt = chip.dt();
        RotatingFrame frame = new RotatingFrame(chip, new int[0]);
        int[] states = IntStream.range(0, size).toArray();
        ComplexMatrix basis = frame.dressed(states, states, 0);
        operators = IntStream.range(0, chip.channels())
                .mapToObj(c -> entries(
                        basis.adjoint().times(chip.controls().get(c).operator()).times(basis), frame, c))
                .toArray(Entry[][]::new);
        generators = new double[2 * size * computational.length][draws];
        turned = new double[generators.length][operators.length];
        column = new double[2 * size * computational.length];
    }

    private Entry[] entries(ComplexMatrix operator, RotatingFrame frame, int channel) {
        double least = SLIGHT * operator.norm() / Math.sqrt(size);
        List<Entry> entries = new ArrayList<>();
        for (int r = 0; r < size; r++) {
            for (int c = 0; c < size; c++) {
                double rate = frame.frameEnergy(r) - frame.frameEnergy(c) - frame.beat(channel) * frame.rise(r, c);
                double held = dt * (rate == 0 ? 1 : Math.sin(rate * dt / 2) / (rate * dt / 2));
                if (Math.hypot(operator.real(r, c), operator.imag(r, c)) > least) {
                    entries.add(new Entry(r, c, held * operator.real(r, c), held * operator.imag(r, c), rate));
                }
            }
        }
        return entries.toArray(Entry[]::new);
    }

    /**
     * Adds one step. Allocates nothing.
     *
     * @param errors of the chip's sample, a row a channel, with a value a draw
     * @param unitary the interleaved Û after the step
     * @return the mean infidelity of the draws
     */
    public double add(double[][] errors, double[] unitary, long step) {
        for (int c = 0; c < operators.length; c++) {
            turn(c, unitary, (step + 0.5) * dt);
        }
        for (int row = 0; row < generators.length; row++) {
            kernels.addCombination(errors, turned[row], 0, generators[row]);
        }
        return meanInfidelity();
    }

    private void turn(int channel, double[] unitary, double time) {
        Arrays.fill(column, 0);
        for (Entry entry : operators[channel]) {
            double cos = entry.rate() == 0 ? 1 : Trig.cos(entry.rate() * time);
            double sin = entry.rate() == 0 ? 0 : Trig.sin(entry.rate() * time);
            double real = cos * entry.real() - sin * entry.imag();
            double imag = cos * entry.imag() + sin * entry.real();
            for (int j = 0; j < computational.length; j++) {
                int from = 2 * (entry.column() * size + computational[j]);
                int to = 2 * (j * size + entry.row());
                column[to] += real * unitary[from] - imag * unitary[from + 1];
                column[to + 1] += real * unitary[from + 1] + imag * unitary[from];
            }
        }
        for (int j = 0; j < computational.length; j++) {
            for (int row = 0; row < size; row++) {
                double real = 0;
                double imag = 0;
                for (int u = 2 * row, v = 2 * j * size; u < unitary.length; u += 2 * size, v += 2) {
                    real += unitary[u] * column[v] + unitary[u + 1] * column[v + 1];
                    imag += unitary[u] * column[v + 1] - unitary[u + 1] * column[v];
                }
                turned[2 * (j * size + row)][channel] = real;
                turned[2 * (j * size + row) + 1][channel] = imag;
            }
        }
    }

    /** ‖E‖²/d − (tr E/d)², over the d computational states. */
    private double meanInfidelity() {
        double sum = 0;
        for (int draw = 0; draw < generators[0].length; draw++) {
            double squares = 0;
            for (double[] row : generators) {
                squares += row[draw] * row[draw];
            }
            double trace = 0;
            for (int j = 0; j < computational.length; j++) {
                trace += generators[2 * (j * size + computational[j])][draw];
            }
            sum += squares - trace * trace / computational.length;
        }
        return Math.max(0, sum / computational.length / generators[0].length);
    }

    /** Another way to move these draws, for a chip without carriers. Their number must be a multiple of 16. */
    public BlockDraws inBlocks() {
        return new BlockDraws(Arrays.stream(operators).map(this::matrix).toList(), computational, generators);
    }

    private ComplexMatrix matrix(Entry[] entries) {
        double[] parts = new double[2 * size * size];
        for (Entry entry : entries) {
            parts[2 * (entry.row() * size + entry.column())] = entry.real();
            parts[2 * (entry.row() * size + entry.column()) + 1] = entry.imag();
        }
        return ComplexMatrix.interleaved(parts);
    }

    public void restart() {
        for (double[] generator : generators) {
            Arrays.fill(generator, 0);
        }
    }

    public long workInAStep() {
        return (2L * size + generators[0].length) * operators.length * column.length;
    }

    /** The live arrays that hold its state. */
    public List<double[]> state() {
        return List.of(generators);
    }
}
