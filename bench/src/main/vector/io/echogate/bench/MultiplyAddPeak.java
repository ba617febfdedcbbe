package io.echogate.bench;

import java.util.function.DoubleSupplier;
import jdk.incubator.vector.DoubleVector;

/** Measures the multiply-adds a second of one core, with ten independent sums in registers. */
final class MultiplyAddPeak implements DoubleSupplier {
    private static final int LAPS = 20_000;

    private final double[] values = new double[10 * DoubleVector.SPECIES_PREFERRED.length()];

    @Override
    public double getAsDouble() {
        double best = 0;
        for (int run = 0; run < 3000; run++) {
            long start = System.nanoTime();
            spin();
            best = Math.max(best, 1e9 * LAPS * values.length / (System.nanoTime() - start));
        }
        return best;
    }

    private void spin() {
        var species = DoubleVector.SPECIES_PREFERRED;
        int lanes = species.length();
        DoubleVector half = DoubleVector.broadcast(species, 0.5);
        DoubleVector a = DoubleVector.fromArray(species, values, 0);
        DoubleVector b = DoubleVector.fromArray(species, values, lanes);
        DoubleVector c = DoubleVector.fromArray(species, values, 2 * lanes);
        DoubleVector d = DoubleVector.fromArray(species, values, 3 * lanes);
        DoubleVector e = DoubleVector.fromArray(species, values, 4 * lanes);
        DoubleVector f = DoubleVector.fromArray(species, values, 5 * lanes);
        DoubleVector g = DoubleVector.fromArray(species, values, 6 * lanes);
        DoubleVector h = DoubleVector.fromArray(species, values, 7 * lanes);
        DoubleVector i = DoubleVector.fromArray(species, values, 8 * lanes);
        DoubleVector j = DoubleVector.fromArray(species, values, 9 * lanes);
        for (int lap = 0; lap < LAPS; lap++) {
            a = half.fma(half, a);
            b = half.fma(half, b);
            c = half.fma(half, c);
            d = half.fma(half, d);
            e = half.fma(half, e);
            f = half.fma(half, f);
            g = half.fma(half, g);
            h = half.fma(half, h);
            i = half.fma(half, i);
            j = half.fma(half, j);
        }
        a.add(b).add(c).add(d).add(e).add(f).add(g).add(h).add(i).add(j).intoArray(values, 0);
    }
}
