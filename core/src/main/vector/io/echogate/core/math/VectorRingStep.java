package io.echogate.core.math;

import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** A step of {@link RingWeights}. */
final class VectorRingStep {
    private VectorRingStep() {}

    static void step(RingWeights weights, double[] before, double[] row, double[] drive) {
        double[][] input = weights.input();
        int inputs = 2 * drive.length;
        boolean gentle = true;
        for (int c = 0; c < input.length; c += 2) {
            double u = row[inputs + c];
            double v = row[inputs + c + 1];
            gentle &= Math.abs(u) <= weights.gentleInput() && Math.abs(v) <= weights.gentleInput();
            addInputs(c == 0 ? weights.bias() : drive, input[c], input[c + 1], u, v, drive);
        }
        if (gentle) {
            activate(weights, before, drive, row);
        } else {
            ScalarRows.activate(weights, before, drive, row);
        }
    }

    private static void addInputs(double[] base, double[] ofU, double[] ofV, double u, double v, double[] drive) {
        DoubleVector us = broadcast(SPECIES, u);
        DoubleVector vs = broadcast(SPECIES, v);
        for (int i = 0; i < drive.length; i += LANES) {
            DoubleVector sum = fromArray(SPECIES, ofU, i).fma(us, fromArray(SPECIES, base, i));
            fromArray(SPECIES, ofV, i).fma(vs, sum).intoArray(drive, i);
        }
    }

    /** Adds the recurrence, and takes the gentle tanh of {@link VectorStep} with no leak and no test. */
    private static void activate(RingWeights weights, double[] before, double[] drive, double[] row) {
        double[] ofFirst = weights.diagonals()[0];
        double[] ofSecond = weights.diagonals()[1];
        int first = weights.offsets()[0];
        int second = weights.offsets()[1];
        int size = drive.length;
        for (int i = 0; i < size; i += LANES) {
            DoubleVector x = fromArray(SPECIES, ofFirst, i)
                    .fma(fromArray(SPECIES, before, i + first), fromArray(SPECIES, drive, i));
            x = fromArray(SPECIES, ofSecond, i).fma(fromArray(SPECIES, before, i + second), x);
            DoubleVector s = x.mul(x);
            DoubleVector n = s.add(2145)
                    .fma(s, broadcast(SPECIES, 675_675.0))
                    .fma(s, broadcast(SPECIES, 64_324_260.0))
                    .fma(s, broadcast(SPECIES, 1_964_187_225.0))
                    .fma(s, broadcast(SPECIES, 13_749_310_575.0));
            DoubleVector d = s.fma(broadcast(SPECIES, 66.0), broadcast(SPECIES, 45_045.0))
                    .fma(s, broadcast(SPECIES, 7_567_560.0))
                    .fma(s, broadcast(SPECIES, 413_513_100.0))
                    .fma(s, broadcast(SPECIES, 6_547_290_750.0))
                    .fma(s, broadcast(SPECIES, 13_749_310_575.0));
            DoubleVector r = n.mul(x).div(d);
            r.intoArray(row, i);
            r.intoArray(row, size + i);
        }
    }
}
