package io.echogate.core.math;

import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/** Circular functions of arrays. A value never depends on its neighbours in the vector, so batching changes no bit. */
final class VectorTrig {
    private static final double TAN_OF_AN_EIGHTH = Math.sqrt(2) - 1;

    private VectorTrig() {}

    static void halfAngles(double[] angles, int count, double[] sin, double[] cos) {
        for (int i = 0; i < count; i += LANES) {
            DoubleVector x = fromArray(SPECIES, angles, i).mul(0.5);
            DoubleVector s = x.mul(x);
            s.fma(broadcast(SPECIES, -1.0 / 39_916_800), broadcast(SPECIES, 1.0 / 362_880))
                    .fma(s, broadcast(SPECIES, -1.0 / 5040))
                    .fma(s, broadcast(SPECIES, 1.0 / 120))
                    .fma(s, broadcast(SPECIES, -1.0 / 6))
                    .fma(s.mul(x), x)
                    .intoArray(sin, i);
            s.fma(broadcast(SPECIES, 1.0 / 479_001_600), broadcast(SPECIES, -1.0 / 3_628_800))
                    .fma(s, broadcast(SPECIES, 1.0 / 40_320))
                    .fma(s, broadcast(SPECIES, -1.0 / 720))
                    .fma(s, broadcast(SPECIES, 1.0 / 24))
                    .fma(s, broadcast(SPECIES, -0.5))
                    .fma(s, broadcast(SPECIES, 1.0))
                    .intoArray(cos, i);
            if (x.abs().compare(VectorOperators.GT, Trig.SMALL).anyTrue()) {
                redoLarge(angles, i, sin, cos);
            }
        }
    }

    private static void redoLarge(double[] angles, int first, double[] sin, double[] cos) {
        for (int i = first; i < first + LANES; i++) {
            if (Math.abs(angles[i] / 2) > Trig.SMALL) {
                sin[i] = Trig.sin(angles[i] / 2);
                cos[i] = Trig.cos(angles[i] / 2);
            }
        }
    }

    /** In three loops, because the long chain of one would overfill the processor's scheduler. */
    static void atan2(double[] ys, double[] xs, int count, double[] out) {
        for (int i = 0; i < count; i += LANES) {
            DoubleVector y = fromArray(SPECIES, ys, i).abs();
            DoubleVector x = fromArray(SPECIES, xs, i).abs().add(Double.MIN_NORMAL);
            // The angle is measured from the nearest of 0, π/4 and π/2.
            VectorMask<Double> flat = y.lt(x.mul(TAN_OF_AN_EIGHTH));
            VectorMask<Double> steep = x.lt(y.mul(TAN_OF_AN_EIGHTH));
            DoubleVector rise = y.sub(x).blend(y, flat).blend(x.neg(), steep);
            DoubleVector run = y.add(x).blend(x, flat).blend(y, steep);
            rise.div(run).intoArray(out, i);
        }
        for (int i = 0; i < count; i += LANES) {
            DoubleVector t = fromArray(SPECIES, out, i);
            DoubleVector s = t.mul(t);
            // The 11/12 Padé approximant, which errs by 1e-17 up to tan(π/8).
            DoubleVector n = s.fma(broadcast(SPECIES, 14_928_225.0), broadcast(SPECIES, 341_536_195.0))
                    .fma(s, broadcast(SPECIES, 2_146_898_754.0))
                    .fma(s, broadcast(SPECIES, 5_429_886_462.0))
                    .fma(s, broadcast(SPECIES, 5_941_060_125.0))
                    .fma(s, broadcast(SPECIES, 2_342_475_135.0));
            DoubleVector d = s.fma(broadcast(SPECIES, 800_415.0), broadcast(SPECIES, 62_432_370.0))
                    .fma(s, broadcast(SPECIES, 780_404_625.0))
                    .fma(s, broadcast(SPECIES, 3_537_834_300.0))
                    .fma(s, broadcast(SPECIES, 7_202_019_825.0))
                    .fma(s, broadcast(SPECIES, 6_721_885_170.0))
                    .fma(s, broadcast(SPECIES, 2_342_475_135.0));
            n.mul(t).div(d).intoArray(out, i);
        }
        for (int i = 0; i < count; i += LANES) {
            DoubleVector y = fromArray(SPECIES, ys, i);
            DoubleVector x = fromArray(SPECIES, xs, i);
            DoubleVector absY = y.abs();
            DoubleVector absX = x.abs().add(Double.MIN_NORMAL);
            DoubleVector angle = broadcast(SPECIES, Math.PI / 4)
                    .blend(0.0, absY.lt(absX.mul(TAN_OF_AN_EIGHTH)))
                    .blend(Math.PI / 2, absX.lt(absY.mul(TAN_OF_AN_EIGHTH)))
                    .add(fromArray(SPECIES, out, i));
            angle = angle.blend(broadcast(SPECIES, Math.PI).sub(angle), x.lt(0.0));
            angle.blend(angle.neg(), y.lt(0.0)).intoArray(out, i);
        }
    }
}
