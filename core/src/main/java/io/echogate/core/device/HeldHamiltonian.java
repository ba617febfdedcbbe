package io.echogate.core.device;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.SparseBatch;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A block's Hamiltonian where no carrier beats, so that it is constant over a sample. Immutable. */
final class HeldHamiltonian {
    private static final int BATCH = Kernels.BATCH;

    private final int size;
    private final int[] channels;

    /** The drift, and then each channel's operator. */
    private final Term[] terms;

    private final SparseBatch pattern;
    private final int[] diagonalPlaces;
    private final SparseBatch slopes;

    /**
     * @param places where the parts of i times the operator that are not zero stand in a batch
     * @param reach each row's sum of sizes off the diagonal
     */
    private record Term(int[] places, double[] values, double[] diagonal, double[] reach) {}

    HeldHamiltonian(BlockBasis basis) {
        RotatingFrame frame = basis.frame();
        int[] states = basis.states();
        size = states.length;
        channels = frame.channels();
        double[] drift = frame.device().drift().select(states).toInterleaved();
        for (int i = 0; i < size; i++) {
            drift[2 * i * (size + 1)] = frame.energy(states[i]);
        }
        List<ComplexMatrix> operators = Stream.concat(
                        Stream.of(ComplexMatrix.interleaved(drift)),
                        Arrays.stream(channels)
                                .mapToObj(c -> frame.device()
                                        .controls()
                                        .get(c)
                                        .operator()
                                        .select(states)))
                .toList();
        pattern = SparseBatch.of(
                size, e -> e / size == e % size || operators.stream().anyMatch(one -> !one.isZero(e / size, e % size)));
        diagonalPlaces =
                IntStream.range(0, size).map(i -> pattern.place(i, i) + BATCH).toArray();
        terms = operators.stream().map(this::term).toArray(Term[]::new);
        slopes = stacked(operators.subList(1, operators.size()));
    }

    private Term term(ComplexMatrix operator) {
        double[] parts = operator.times(0, 1).toInterleaved();
        int[] present =
                IntStream.range(0, parts.length).filter(at -> parts[at] != 0).toArray();
        double[] reach = new double[size];
        for (int e = 0; e < size * size; e++) {
            reach[e / size] += e / size == e % size ? 0 : Math.abs(parts[2 * e]) + Math.abs(parts[2 * e + 1]);
        }
        return new Term(
                Arrays.stream(present)
                        .map(at -> pattern.place(at / 2 / size, at / 2 % size) + at % 2 * BATCH)
                        .toArray(),
                Arrays.stream(present).mapToDouble(at -> parts[at]).toArray(),
                IntStream.range(0, size).mapToDouble(i -> operator.real(i, i)).toArray(),
                reach);
    }

    private SparseBatch stacked(List<ComplexMatrix> operators) {
        int count = operators.size();
        SparseBatch stack = SparseBatch.of(
                size * count, size, e -> !operators.get(e / size % count).isZero(e / size / count, e % size));
        for (int row = 0; row < stack.size(); row++) {
            for (int e = stack.starts()[row]; e < stack.starts()[row + 1]; e++) {
                ComplexMatrix operator = operators.get(row % count);
                int at = 2 * BATCH * e;
                Arrays.fill(stack.values(), at, at + BATCH, operator.imag(row / count, stack.columns()[e]));
                Arrays.fill(
                        stack.values(), at + BATCH, at + 2 * BATCH, -operator.real(row / count, stack.columns()[e]));
            }
        }
        return stack;
    }

    /** The operators −i·dH/du in every lane. Row i of the frame's channel k is row i·channels + k. Not to be changed. */
    SparseBatch slopes() {
        return slopes;
    }

    /** Room for {@link #assemble}. */
    SparseBatch newBatch() {
        return pattern.blank();
    }

    /**
     * Encloses each sample's energies, by Gershgorin's discs. Writes their centres, and gives the largest radius.
     *
     * @param room four rows as long as the centres
     */
    double enclose(double[][] waveform, double[] centres, double[][] room) {
        double[] lowest = room[0];
        double[] highest = room[1];
        double[] energy = room[2];
        double[] reach = room[3];
        for (int i = 0; i < size; i++) {
            Arrays.fill(energy, terms[0].diagonal()[i]);
            Arrays.fill(reach, terms[0].reach()[i]);
            for (int k = 0; k < channels.length; k++) {
                addDisc(terms[k + 1].diagonal()[i], terms[k + 1].reach()[i], waveform[channels[k]], energy, reach);
            }
            for (int step = 0; step < centres.length; step++) {
                double low = energy[step] - reach[step];
                double high = energy[step] + reach[step];
                lowest[step] = i == 0 || low < lowest[step] ? low : lowest[step];
                highest[step] = i == 0 || high > highest[step] ? high : highest[step];
            }
        }
        double widest = 0;
        for (int step = 0; step < centres.length; step++) {
            centres[step] = (lowest[step] + highest[step]) / 2;
            double width = highest[step] - lowest[step];
            widest = width > widest ? width : widest;
        }
        return widest / 2;
    }

    private static void addDisc(double diagonal, double beside, double[] samples, double[] energy, double[] reach) {
        for (int step = 0; diagonal != 0 && step < energy.length; step++) {
            energy[step] += diagonal * samples[step];
        }
        for (int step = 0; beside != 0 && step < reach.length; step++) {
            reach[step] += beside * Math.abs(samples[step]);
        }
    }

    /** Writes i·(H − centre) for the steps first, first + stride and so on, one in each lane. Lanes past the last step get zero. */
    void assemble(double[][] waveform, double[] centres, int first, int stride, SparseBatch batch) {
        double[] values = batch.values();
        Arrays.fill(values, 0);
        for (int lane = 0, step = first; lane < BATCH && step < centres.length; lane++, step += stride) {
            for (int k = 0; k < terms.length; k++) {
                double factor = k == 0 ? 1 : waveform[channels[k - 1]][step];
                int[] places = terms[k].places();
                double[] parts = terms[k].values();
                for (int e = 0; e < places.length; e++) {
                    values[places[e] + lane] += factor * parts[e];
                }
            }
            for (int place : diagonalPlaces) {
                values[place + lane] -= centres[step];
            }
        }
    }
}
