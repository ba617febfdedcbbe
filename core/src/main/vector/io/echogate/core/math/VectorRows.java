package io.echogate.core.math;

import static io.echogate.core.math.LaneProgram.IMAG;
import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** The row kernels on the Vector API, under the rules of {@link VectorKernels}. */
final class VectorRows implements RowKernels {
    @Override
    public void step(RingWeights weights, double[] before, double[] row, double[] drive) {
        VectorRingStep.step(weights, before, row, drive);
    }

    @Override
    public void map(RowMap map, double[][] inputs, int rows, double[] outputs) {
        VectorRowMap.apply(map, inputs, rows, outputs);
    }

    @Override
    public void turn(
            SplitMatrix matrix,
            double[] diagonal,
            double[] sin,
            double[] cos,
            int steps,
            double[] real,
            double[] imag) {
        VectorTurns.turn(matrix, diagonal, sin, cos, steps, real, imag);
    }

    /** In a tile of as many rows as lanes, each lane of each vector stays in one column. */
    @Override
    public void enclose(double[] values, int at, int rows, double[] least, double[] most, double[] room) {
        int width = least.length;
        int tile = LANES * width;
        int end = at + rows / LANES * tile;
        for (int offset = 0; offset < tile && end > at; offset += LANES) {
            DoubleVector low = fromArray(SPECIES, values, at + offset);
            DoubleVector high = low;
            for (int next = at + offset + tile; next < end; next += tile) {
                DoubleVector vector = fromArray(SPECIES, values, next);
                low = low.blend(vector, vector.lt(low));
                high = high.blend(vector, high.lt(vector));
            }
            low.intoArray(room, 0);
            high.intoArray(room, LANES);
            ScalarRows.widen(room, 0, LANES, offset % width, least, most);
            ScalarRows.widen(room, LANES, 2 * LANES, offset % width, least, most);
        }
        ScalarRows.widen(values, end, at + rows * width, 0, least, most);
    }

    @Override
    public void chain(int size, double[] sheet, int[] entries, int steps, double[] real, double[] imag) {
        if (size == 3 && LANES >= 3) {
            chainOfThree(sheet, entries, steps, real, imag);
        } else {
            chainOfAny(size, sheet, entries, steps, real, imag);
        }
    }

    /** A vector that runs past its row of U spoils only the rows that are written after it. */
    private static void chainOfAny(int size, double[] sheet, int[] entries, int steps, double[] real, double[] imag) {
        for (int step = 0; step < steps; step++) {
            int before = step * entries.length;
            for (int row = 0; row < entries.length; row += size) {
                for (int column = 0; column < size; column += LANES) {
                    DoubleVector realReal = DoubleVector.zero(SPECIES);
                    DoubleVector imagImag = realReal;
                    DoubleVector realImag = realReal;
                    DoubleVector imagReal = realReal;
                    for (int k = 0; k < size; k++) {
                        int line = entries[row + k] + step;
                        DoubleVector a = broadcast(SPECIES, sheet[line]);
                        DoubleVector b = broadcast(SPECIES, sheet[line + IMAG]);
                        DoubleVector x = fromArray(SPECIES, real, before + k * size + column);
                        DoubleVector y = fromArray(SPECIES, imag, before + k * size + column);
                        realReal = a.fma(x, realReal);
                        imagImag = b.fma(y, imagImag);
                        realImag = a.fma(y, realImag);
                        imagReal = b.fma(x, imagReal);
                    }
                    realReal.sub(imagImag).intoArray(real, before + entries.length + row + column);
                    realImag.add(imagReal).intoArray(imag, before + entries.length + row + column);
                }
            }
        }
    }

    private static void chainOfThree(double[] sheet, int[] entries, int steps, double[] real, double[] imag) {
        for (int step = 0; step < steps; step++) {
            DoubleVector x0 = fromArray(SPECIES, real, 9 * step);
            DoubleVector y0 = fromArray(SPECIES, imag, 9 * step);
            DoubleVector x1 = fromArray(SPECIES, real, 9 * step + 3);
            DoubleVector y1 = fromArray(SPECIES, imag, 9 * step + 3);
            DoubleVector x2 = fromArray(SPECIES, real, 9 * step + 6);
            DoubleVector y2 = fromArray(SPECIES, imag, 9 * step + 6);
            for (int row = 0; row < 9; row += 3) {
                DoubleVector a0 = broadcast(SPECIES, sheet[entries[row] + step]);
                DoubleVector b0 = broadcast(SPECIES, sheet[entries[row] + step + IMAG]);
                DoubleVector a1 = broadcast(SPECIES, sheet[entries[row + 1] + step]);
                DoubleVector b1 = broadcast(SPECIES, sheet[entries[row + 1] + step + IMAG]);
                DoubleVector a2 = broadcast(SPECIES, sheet[entries[row + 2] + step]);
                DoubleVector b2 = broadcast(SPECIES, sheet[entries[row + 2] + step + IMAG]);
                a2.fma(x2, a1.fma(x1, a0.mul(x0)))
                        .sub(b2.fma(y2, b1.fma(y1, b0.mul(y0))))
                        .intoArray(real, 9 * step + 9 + row);
                a2.fma(y2, a1.fma(y1, a0.mul(y0)))
                        .add(b2.fma(x2, b1.fma(x1, b0.mul(x0))))
                        .intoArray(imag, 9 * step + 9 + row);
            }
        }
    }

    @Override
    public void spread(Draws draws, double[] sheet, double[] errors, int steps, double[] out) {
        int count = draws.parts()[0].length;
        for (int step = 0; step < steps; step++) {
            double sum = 0;
            for (int draw = 0; draw < count; draw += 2 * LANES) {
                double latest = 0;
                for (int channel = 0; channel < draws.channels(); channel += Draws.GROUP) {
                    latest = spreadGroup(draws, sheet, errors, step, draw, channel);
                }
                sum += latest;
            }
            out[step] = sum;
        }
    }

    /** Adds four channels to two vectors of draws, whose errors stay in registers. */
    private static double spreadGroup(Draws draws, double[] sheet, double[] errors, int step, int draw, int channel) {
        double[][] parts = draws.parts();
        int[] turns = draws.turns();
        double[] diagonal = draws.diagonal();
        int count = parts[0].length;
        int last = ((step + 1) * draws.channels() - 1) * count + draw;
        int at = (step * draws.channels() + channel) * count + draw;
        DoubleVector a0 = fromArray(SPECIES, errors, at);
        DoubleVector a1 = fromArray(SPECIES, errors, at + LANES);
        at = Math.min(last, at + count);
        DoubleVector b0 = fromArray(SPECIES, errors, at);
        DoubleVector b1 = fromArray(SPECIES, errors, at + LANES);
        at = Math.min(last, at + count);
        DoubleVector c0 = fromArray(SPECIES, errors, at);
        DoubleVector c1 = fromArray(SPECIES, errors, at + LANES);
        at = Math.min(last, at + count);
        DoubleVector d0 = fromArray(SPECIES, errors, at);
        DoubleVector d1 = fromArray(SPECIES, errors, at + LANES);
        DoubleVector squares = DoubleVector.zero(SPECIES);
        DoubleVector trace0 = squares;
        DoubleVector trace1 = squares;
        int first = draws.place(channel, 0);
        for (int part = 0; part < parts.length; part++) {
            double[] values = parts[part];
            DoubleVector turn = broadcast(SPECIES, sheet[turns[first + Draws.GROUP * part] + step]);
            DoubleVector x0 = turn.fma(a0, fromArray(SPECIES, values, draw));
            DoubleVector x1 = turn.fma(a1, fromArray(SPECIES, values, draw + LANES));
            turn = broadcast(SPECIES, sheet[turns[first + Draws.GROUP * part + 1] + step]);
            x0 = turn.fma(b0, x0);
            x1 = turn.fma(b1, x1);
            turn = broadcast(SPECIES, sheet[turns[first + Draws.GROUP * part + 2] + step]);
            x0 = turn.fma(c0, x0);
            x1 = turn.fma(c1, x1);
            turn = broadcast(SPECIES, sheet[turns[first + Draws.GROUP * part + 3] + step]);
            x0 = turn.fma(d0, x0);
            x1 = turn.fma(d1, x1);
            x0.intoArray(values, draw);
            x1.intoArray(values, draw + LANES);
            squares = squares.add(x0.fma(x0, x1.mul(x1)));
            DoubleVector weight = broadcast(SPECIES, diagonal[part]);
            trace0 = x0.fma(weight, trace0);
            trace1 = x1.fma(weight, trace1);
        }
        DoubleVector sums = squares.sub(trace0.fma(trace0, trace1.mul(trace1)));
        double sum = sums.lane(0) + sums.lane(1);
        if (LANES > 2) {
            sum += sums.lane(2) + sums.lane(3);
        }
        if (LANES > 4) {
            sum += (sums.lane(4) + sums.lane(5)) + (sums.lane(6) + sums.lane(7));
        }
        return sum;
    }
}
