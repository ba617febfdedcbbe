package io.echogate.core.math;

/**
 * Inner loops over a block of steps with a row each, whose vector lanes lie within one step. They keep the promises of
 * {@link Kernels}, and give a row the same bits in a block of any length.
 */
public interface RowKernels {
    /** In the form of {@link Kernels#active}. */
    static RowKernels active() {
        return StreamKernelChoice.ROWS;
    }

    static RowKernels scalar() {
        return new ScalarRows();
    }

    /**
     * Takes one step of a reservoir. A row holds r twice over, and then the inputs, which the caller has put into the new
     * one. {@code drive} is room for a state.
     */
    void step(RingWeights weights, double[] before, double[] row, double[] drive);

    /** Applies a map to each of the first rows. The outputs have the map's pitch. */
    void map(RowMap map, double[][] inputs, int rows, double[] outputs);

    /**
     * Multiplies a matrix by D·Φ(δ)·D at each step, where D is an interleaved diagonal and Φ the local chart. Takes the sines and
     * cosines of each step's δ/2. Writes the matrix after step k as row k of {@code real} and {@code imag}, which need room for
     * {@link Kernels#BATCH} values after the last.
     */
    void turn(
            SplitMatrix matrix, double[] diagonal, double[] sin, double[] cos, int steps, double[] real, double[] imag);

    /**
     * Computes U(k + 1) = S(k)·U(k), where the entries of S are lines of a sheet. U(k) is row k of {@code real} and {@code imag},
     * which need room for {@link Kernels#BATCH} values after the last.
     */
    void chain(int size, double[] sheet, int[] entries, int steps, double[] real, double[] imag);

    /**
     * At each step, adds Σ_c errors[c]·T_c to every draw's matrix E, and writes the sum over the draws of ‖E‖² − (tr E)²/d.
     *
     * @param errors a row a step, in which one channel's draws follow another's
     */
    void spread(Draws draws, double[] sheet, double[] errors, int steps, double[] out);

    /**
     * Widens each column's least and greatest value to hold some rows, which begin at {@code values[at]}. {@code room} has
     * 2·{@link Kernels#BATCH} places.
     */
    void enclose(double[] values, int at, int rows, double[] least, double[] most, double[] room);

    /**
     * Matrices E of d columns, one for each of a multiple of 16 draws.
     *
     * @param parts the real and the imaginary part of each entry, with the draws side by side
     * @param turns for each group of channels and in it each part, where that part of each channel's T_c is on the sheet
     * @param diagonal for each part, 1/√d if it counts toward the trace, and else 0
     */
    record Draws(double[][] parts, int channels, int[] turns, double[] diagonal) {
        static final int GROUP = 4;

        /** Takes the lines of each channel's T_c, whose entries are in the order of the parts. */
        public static Draws of(double[][] parts, int[][] lines, double[] diagonal) {
            // The last group is filled up with the line of zeros.
            int[] turns = new int[(lines.length + GROUP - 1) / GROUP * GROUP * parts.length];
            Draws draws = new Draws(parts, lines.length, turns, diagonal);
            for (int c = 0; c < lines.length; c++) {
                for (int part = 0; part < parts.length; part++) {
                    turns[draws.place(c, part)] = lines[c][part / 2] + part % 2 * LaneProgram.IMAG;
                }
            }
            return draws;
        }

        int place(int channel, int part) {
            return GROUP * (channel / GROUP * parts.length + part) + channel % GROUP;
        }
    }
}
