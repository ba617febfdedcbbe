package io.echogate.core.math;

import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** Turns the rows of a {@link SplitMatrix}, with its columns in the lanes. */
final class VectorTurns {
    private VectorTurns() {}

    static void turn(
            SplitMatrix matrix,
            double[] diagonal,
            double[] sin,
            double[] cos,
            int steps,
            double[] real,
            double[] imag) {
        if (matrix.size() == 3 && LANES >= 3) {
            VectorThreeTurns.turn(matrix.values(), diagonal, sin, cos, steps, real, imag);
            return;
        }
        int entries = matrix.size() * matrix.size();
        for (int step = 0; step < steps; step++) {
            turnOnce(matrix, diagonal, sin, cos, step * (entries - 1));
            scaleAndWrite(matrix, diagonal, real, imag, step * entries);
        }
    }

    private static void turnOnce(SplitMatrix matrix, double[] before, double[] sin, double[] cos, int at) {
        int size = matrix.size();
        int pitch = matrix.pitch();
        double[] m = matrix.values();
        for (int column = 0; column < size; column += LANES) {
            int angle = at + size * (size - 1);
            double lostCos = 1;
            double lostSin = 0;
            for (int row = 0; row < size; row++) {
                double c = row < size - 1 ? cos[angle + row] : 1;
                double s = row < size - 1 ? sin[angle + row] : 0;
                double x = c * lostCos + s * lostSin;
                double y = s * lostCos - c * lostSin;
                scale(
                        m,
                        2 * pitch * row + column,
                        pitch,
                        x * before[2 * row] - y * before[2 * row + 1],
                        x * before[2 * row + 1] + y * before[2 * row]);
                lostCos = c;
                lostSin = s;
            }
            for (int upper = size - 2, lower = size - 1; angle > at; ) {
                angle -= 2;
                rotate(m, 2 * pitch * upper + column, 2 * pitch * lower + column, pitch, sin, cos, angle);
                if (--lower == upper) {
                    upper--;
                    lower = size - 1;
                }
            }
        }
    }

    private static void scale(double[] m, int at, int pitch, double real, double imag) {
        DoubleVector a = broadcast(SPECIES, real);
        DoubleVector b = broadcast(SPECIES, imag);
        DoubleVector x = fromArray(SPECIES, m, at);
        DoubleVector y = fromArray(SPECIES, m, at + pitch);
        a.mul(x).sub(b.mul(y)).intoArray(m, at);
        a.mul(y).add(b.mul(x)).intoArray(m, at + pitch);
    }

    /** By exp(iaσx)·exp(ibσy), which is [[p, q], [−q̄, p̄]]. */
    private static void rotate(double[] m, int upper, int lower, int pitch, double[] sin, double[] cos, int at) {
        DoubleVector pReal = broadcast(SPECIES, cos[at] * cos[at + 1]);
        DoubleVector pMinus = broadcast(SPECIES, sin[at] * sin[at + 1]);
        DoubleVector qReal = broadcast(SPECIES, cos[at] * sin[at + 1]);
        DoubleVector qImag = broadcast(SPECIES, sin[at] * cos[at + 1]);
        DoubleVector ax = fromArray(SPECIES, m, upper);
        DoubleVector ay = fromArray(SPECIES, m, upper + pitch);
        DoubleVector bx = fromArray(SPECIES, m, lower);
        DoubleVector by = fromArray(SPECIES, m, lower + pitch);
        pReal.fma(ax, pMinus.mul(ay)).add(qReal.mul(bx).sub(qImag.mul(by))).intoArray(m, upper);
        qReal.fma(by, qImag.mul(bx)).add(pReal.mul(ay).sub(pMinus.mul(ax))).intoArray(m, upper + pitch);
        pReal.mul(bx).sub(pMinus.mul(by)).sub(qReal.fma(ax, qImag.mul(ay))).intoArray(m, lower);
        pReal.fma(by, pMinus.mul(bx)).add(qImag.mul(ax).sub(qReal.mul(ay))).intoArray(m, lower + pitch);
    }

    /** A vector that runs past its row spoils only what is written after it. */
    private static void scaleAndWrite(SplitMatrix matrix, double[] after, double[] real, double[] imag, int at) {
        int size = matrix.size();
        int pitch = matrix.pitch();
        double[] m = matrix.values();
        for (int row = 0, column = 0; row < size; ) {
            int from = 2 * pitch * row + column;
            DoubleVector a = broadcast(SPECIES, after[2 * row]);
            DoubleVector b = broadcast(SPECIES, after[2 * row + 1]);
            DoubleVector x = fromArray(SPECIES, m, from);
            DoubleVector y = fromArray(SPECIES, m, from + pitch);
            DoubleVector newX = a.mul(x).sub(b.mul(y));
            DoubleVector newY = a.mul(y).add(b.mul(x));
            newX.intoArray(m, from);
            newY.intoArray(m, from + pitch);
            newX.intoArray(real, at + row * size + column);
            newY.intoArray(imag, at + row * size + column);
            column += LANES;
            if (column >= size) {
                column = 0;
                row++;
            }
        }
    }
}
