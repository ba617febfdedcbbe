package io.echogate.core.atlas;

import io.echogate.core.device.Plant;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.LinearModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Extends a twin's atlas from gates whose axis lies over X to every azimuth. A real mixer is uneven, so turning a pulse does not quite
 * turn its gate. The correction is a short Fourier series in the azimuth, whose terms become further outputs of each readout.
 */
final class AzimuthCorrection {
    /** A skew gives the second harmonic, and each quadrature's own compression the fourth. */
    static final int HARMONICS = 4;

    private static final int AZIMUTHS = 2 * HARMONICS + 1;

    private final GeodesicGates family;
    private final Solver solver;

    /** The family is that of the atlas before its correction. */
    AzimuthCorrection(Plant plant, GeodesicGates family) {
        this.family = family;
        solver = Solver.plain(plant);
    }

    /** From a readout's outputs over X at some offsets of a chart, those for the whole series. */
    List<double[]> labels(int chart, double[][] offsets, List<double[]> overX, Runnable checkpoint) {
        List<double[]> corrections = new ArrayList<>();
        List<double[]> labels = new ArrayList<>();
        for (int n = 0; n < offsets.length; n++) {
            double[] offset = offsets[n];
            double[] guess = IntStream.range(0, n)
                    .boxed()
                    .min(Comparator.comparingDouble(earlier -> Statistics.distance(offsets[earlier], offset)))
                    .map(corrections::get)
                    .orElseGet(
                            () -> correction(chart, offset, overX.get(0), new double[AZIMUTHS * overX.get(0).length]));
            corrections.add(correction(chart, offset, overX.get(n), guess));
            labels.add(LinearModel.moved(corrections.get(n), Arrays.copyOf(overX.get(n), guess.length)));
            checkpoint.run();
        }
        return labels;
    }

    /** A neighbour's correction is so near that one Newton step at each azimuth mends it. */
    private double[] correction(int chart, double[] offset, double[] overX, double[] guess) {
        Geodesic geodesic = family.geodesic(chart, offset);
        PhaseSymmetry symmetry = family.symmetry();
        double[] terms = new double[guess.length];
        for (int k = 0; k < AZIMUTHS; k++) {
            double azimuth = 2 * Math.PI * k / AZIMUTHS;
            ComplexMatrix turn = Quaternion.rotation(0, 0, azimuth).toMatrix();
            double[] pulse = solver.toward(turn.times(family.gate(geodesic)).times(turn.adjoint()))
                    .stepToward(
                            symmetry.turned(
                                    LinearModel.moved(overX, summed(guess, HARMONICS, azimuth)),
                                    geodesic.area(),
                                    azimuth),
                            symmetry.turned(overX, geodesic.area(), azimuth));
            double[] back = symmetry.turned(pulse, 1 / geodesic.area(), -azimuth);
            for (int term = 0; term < AZIMUTHS; term++) {
                double weight = (term == 0 ? 1 : 2) * harmonic(term, azimuth) / AZIMUTHS;
                for (int i = 0; i < back.length; i++) {
                    terms[term * back.length + i] += weight * (back[i] - overX[i]);
                }
            }
        }
        return terms;
    }

    /** The series at one azimuth. */
    static double[] summed(double[] terms, int harmonics, double azimuth) {
        double[] sum = Arrays.copyOf(terms, terms.length / (2 * harmonics + 1));
        for (int term = 1; term <= 2 * harmonics; term++) {
            double weight = harmonic(term, azimuth);
            for (int i = 0; i < sum.length; i++) {
                sum[i] += weight * terms[term * sum.length + i];
            }
        }
        return sum;
    }

    /** 1, sin φ, cos φ, sin 2φ and so on. */
    private static double harmonic(int term, double azimuth) {
        int order = (term + 1) / 2;
        return term % 2 == 0 ? Math.cos(order * azimuth) : Math.sin(order * azimuth);
    }
}
