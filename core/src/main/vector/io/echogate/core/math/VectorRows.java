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
                sum += spreadTwoVectors(draws, sheet, errors, step, draw);
            }
            out[step] = sum;
        }
    }

    private static double spreadTwoVectors(Draws draws, double[] sheet, double[] errors, int step, int draw) {
        double[][] parts = draws.parts();
        int[] turns = draws.turns();
        double[] diagonal = draws.diagonal();
        int channels = draws.channels();
        int count = parts[0].length;
        int first = step * channels * count + draw;
        DoubleVector squares = DoubleVector.zero(SPECIES);
        DoubleVector trace0 = squares;
        DoubleVector trace1 = squares;
        for (int entry = 0; entry < diagonal.length; entry++) {
            double[] real = parts[2 * entry];
            double[] imag = parts[2 * entry + 1];
            DoubleVector x0 = fromArray(SPECIES, real, draw);
            DoubleVector x1 = fromArray(SPECIES, real, draw + LANES);
            DoubleVector y0 = fromArray(SPECIES, imag, draw);
            DoubleVector y1 = fromArray(SPECIES, imag, draw + LANES);
            for (int c = 0; c < channels; c++) {
                int line = turns[entry * channels + c] + step;
                DoubleVector a = broadcast(SPECIES, sheet[line]);
                DoubleVector b = broadcast(SPECIES, sheet[line + IMAG]);
                DoubleVector error0 = fromArray(SPECIES, errors, first + c * count);
                DoubleVector error1 = fromArray(SPECIES, errors, first + c * count + LANES);
                x0 = a.fma(error0, x0);
                x1 = a.fma(error1, x1);
                y0 = b.fma(error0, y0);
                y1 = b.fma(error1, y1);
            }
            x0.intoArray(real, draw);
            x1.intoArray(real, draw + LANES);
            y0.intoArray(imag, draw);
            y1.intoArray(imag, draw + LANES);
            squares = squares.add(x0.fma(x0, y0.mul(y0)).add(x1.fma(x1, y1.mul(y1))));
            DoubleVector weight = broadcast(SPECIES, diagonal[entry]);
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
