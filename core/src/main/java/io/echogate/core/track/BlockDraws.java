package io.echogate.core.track;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.LaneAlgebra;
import io.echogate.core.math.LaneAlgebra.Factor;
import io.echogate.core.math.LaneKernels;
import io.echogate.core.math.LaneProgram;
import io.echogate.core.math.RowKernels;
import java.util.List;
import java.util.stream.IntStream;

/** Moves the {@link ErrorDraws} of a chip without carriers by a block of steps. It belongs to one thread at a time. */
public final class BlockDraws {
    private final int[] unitary;
    private final LaneProgram turning;
    private final double[] sheet;
    private final RowKernels.Draws draws;

    /** From the sum over the draws to the mean infidelity. */
    private final double share;

    /** The operators are times dt, and the generators are those of {@link ErrorDraws}. */
    BlockDraws(List<ComplexMatrix> operators, int[] computational, double[][] generators) {
        int size = operators.get(0).size();
        int width = computational.length;
        int channels = operators.size();
        LaneAlgebra algebra = new LaneAlgebra();
        unitary = algebra.inputs(size * size);
        int[] columns = IntStream.range(0, size * width)
                .map(e -> unitary[e / width * size + computational[e % width]])
                .toArray();
        int[][] turns = new int[channels][columns.length];
        for (int c = 0; c < channels; c++) {
            ComplexMatrix operator = operators.get(c);
            int[] moved = algebra.product(size, e -> algebra.entry(operator, e), columns);
            int[] turned = algebra.product(
                    size, e -> Factor.of(unitary[e % size * size + e / size]).conjugate(), moved);
            algebra.release(moved);
            for (int e = 0; e < turned.length; e++) {
                turns[c][e % width * size + e / width] = turned[e];
            }
        }
        turning = algebra.program();
        sheet = algebra.sheet();
        double[] diagonal = new double[generators.length];
        for (int j = 0; j < width; j++) {
            diagonal[2 * (j * size + computational[j])] = 1 / Math.sqrt(width);
        }
        draws = RowKernels.Draws.of(generators, turns, diagonal);
        share = 1.0 / (width * generators[0].length);
    }

    /**
     * Adds some steps, whose Û are rows from {@code first} on, and writes the mean infidelity after each. Allocates nothing.
     *
     * @param errors of the chip's samples, a row a step, in which one channel's draws follow another's
     */
    public void add(double[] errors, Trajectory steps, int first, int rows, double[] infidelities) {
        for (int e = 0; e < unitary.length; e++) {
            int line = unitary[e];
            for (int row = 0; row < rows; row++) {
                sheet[line + row] = steps.real()[(first + row) * unitary.length + e];
                sheet[line + LaneProgram.IMAG + row] = steps.imag()[(first + row) * unitary.length + e];
            }
        }
        LaneKernels.active().run(turning, sheet, rows);
        RowKernels.active().spread(draws, sheet, errors, rows, infidelities);
        for (int row = 0; row < rows; row++) {
            infidelities[row] = Math.max(0, share * infidelities[row]);
        }
    }
}
