package io.echogate.core.math;

import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** The two halves of a reservoir's step: its drive, and its activation. */
final class VectorStep {
    static final int PANEL = 4 * LANES;

    private VectorStep() {}

    static void panel(Panels panels, double[] start, double[] ring, double[] factors, double[] out, int i) {
        double[] values = panels.values();
        int[] offsets = panels.offsets();
        int at = i * (offsets.length + panels.rows());
        DoubleVector s0 = fromArray(SPECIES, start, i);
        DoubleVector s1 = fromArray(SPECIES, start, i + LANES);
        DoubleVector s2 = fromArray(SPECIES, start, i + 2 * LANES);
        DoubleVector s3 = fromArray(SPECIES, start, i + 3 * LANES);
        DoubleVector t0 = DoubleVector.zero(SPECIES);
        DoubleVector t1 = t0;
        DoubleVector t2 = t0;
        DoubleVector t3 = t0;
        for (int j = 0; j < offsets.length; j++, at += PANEL) {
            int from = i + offsets[j];
            t0 = fromArray(SPECIES, values, at).fma(fromArray(SPECIES, ring, from), t0);
            t1 = fromArray(SPECIES, values, at + LANES).fma(fromArray(SPECIES, ring, from + LANES), t1);
            t2 = fromArray(SPECIES, values, at + 2 * LANES).fma(fromArray(SPECIES, ring, from + 2 * LANES), t2);
            t3 = fromArray(SPECIES, values, at + 3 * LANES).fma(fromArray(SPECIES, ring, from + 3 * LANES), t3);
        }
        for (int j = 0; j < panels.rows(); j += 2) {
            int row = at + j * PANEL;
            DoubleVector even = broadcast(SPECIES, factors[j]);
            DoubleVector odd = broadcast(SPECIES, factors[j + 1]);
            s0 = fromArray(SPECIES, values, row).fma(even, s0);
            s1 = fromArray(SPECIES, values, row + LANES).fma(even, s1);
            s2 = fromArray(SPECIES, values, row + 2 * LANES).fma(even, s2);
            s3 = fromArray(SPECIES, values, row + 3 * LANES).fma(even, s3);
            t0 = fromArray(SPECIES, values, row + 4 * LANES).fma(odd, t0);
            t1 = fromArray(SPECIES, values, row + 5 * LANES).fma(odd, t1);
            t2 = fromArray(SPECIES, values, row + 6 * LANES).fma(odd, t2);
            t3 = fromArray(SPECIES, values, row + 7 * LANES).fma(odd, t3);
        }
        s0.add(t0).intoArray(out, i);
        s1.add(t1).intoArray(out, i + LANES);
        s2.add(t2).intoArray(out, i + 2 * LANES);
        s3.add(t3).intoArray(out, i + 3 * LANES);
    }

    static void leakyTanh(double[] drive, double[] leak, double[] state) {
        int i = 0;
        for (int end = SPECIES.loopBound(leak.length); i < end; i += LANES) {
            DoubleVector x = fromArray(SPECIES, drive, i);
            DoubleVector s = x.mul(x);
            if (s.compare(VectorOperators.GT, Bundles.GENTLE * Bundles.GENTLE).anyTrue()) {
                saturating(drive, leak, state, i);
                continue;
            }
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
            DoubleVector old = fromArray(SPECIES, state, i);
            n.mul(x).div(d).sub(old).fma(fromArray(SPECIES, leak, i), old).intoArray(state, i);
        }
        for (; i < leak.length; i++) {
            state[i] += leak[i] * (ScalarKernels.tanh(drive[i]) - state[i]);
        }
    }

    /** One vector by the method of {@link ScalarKernels#tanh}, which holds for any drive. */
    private static void saturating(double[] drive, double[] leak, double[] state, int i) {
        double most = ScalarKernels.SATURATED;
        DoubleVector x = fromArray(SPECIES, drive, i);
        // A blend is cheaper than min and max, which must also order NaN and the two zeros.
        DoubleVector y = x.blend(most, x.compare(VectorOperators.GT, most))
                .blend(-most, x.lt(-most))
                .mul(0.125);
        DoubleVector s = y.mul(y);
        DoubleVector n0 = s.add(378)
                .fma(s, broadcast(SPECIES, 17_325.0))
                .fma(s, broadcast(SPECIES, 135_135.0))
                .mul(y);
        DoubleVector d0 = s.fma(broadcast(SPECIES, 28.0), broadcast(SPECIES, 3150.0))
                .fma(s, broadcast(SPECIES, 62_370.0))
                .fma(s, broadcast(SPECIES, 135_135.0));
        DoubleVector n1 = n0.add(n0).mul(d0);
        DoubleVector d1 = n0.fma(n0, d0.mul(d0));
        DoubleVector n2 = n1.add(n1).mul(d1);
        DoubleVector d2 = n1.fma(n1, d1.mul(d1));
        DoubleVector tanh = n2.add(n2).mul(d2).div(n2.fma(n2, d2.mul(d2)));
        DoubleVector old = fromArray(SPECIES, state, i);
        tanh.sub(old).fma(fromArray(SPECIES, leak, i), old).intoArray(state, i);
    }
}
