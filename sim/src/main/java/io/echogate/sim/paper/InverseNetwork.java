package io.echogate.sim.paper;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.Ridge;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The paper's inverse network: driven by the target's coordinates and a ramp, it reads out the Fourier coefficients. */
final class InverseNetwork {
    private static final int CHUNK = 256;

    final List<PairMixture.Pair> pairs;

    private final Reservoir reservoir;
    private final int steps;
    private final Readout readout;

    InverseNetwork(Settings settings) {
        reservoir = settings.design("inverse")
                .build(
                        new double[] {1, 1, 1, 1},
                        settings.random("inverse reservoir").nextLong());
        steps = settings.whole("inverse.steps");
        pairs = Stream.generate(new PairMixture(settings, "inverse training")::next)
                .limit(settings.whole("inverse.pairs"))
                .toList();
        Ridge ridge = new Ridge(reservoir.features(), pairs.get(0).coefficients().length);
        for (int from = 0; from < pairs.size(); from += CHUNK) {
            List<PairMixture.Pair> chunk = pairs.subList(from, Math.min(pairs.size(), from + CHUNK));
            List<double[]> features =
                    chunk.parallelStream().map(pair -> features(pair.xi())).toList();
            for (int i = 0; i < chunk.size(); i++) {
                ridge.add(features.get(i), chunk.get(i).coefficients());
            }
        }
        readout = ridge.solve(settings.get("inverse.ridge"));
    }

    private double[] features(double[] xi) {
        return reservoir.rampFeatures(xi, steps);
    }

    double[] coefficients(double[] xi) {
        return readout.apply(features(xi));
    }

    /** The pulses for the nine representatives of a gate, whose ξ₁ and ξ₃ differ by 2π, best first. */
    List<double[]> candidates(ComplexMatrix gate) {
        double[] xi = Workbench.clipped(Workbench.coordinatesOf(gate), PairMixture.MARGIN);
        return IntStream.range(0, 9)
                .mapToObj(n -> new double[] {
                    xi[0] + 2 * Math.PI * (n % 3 - 1), xi[1], xi[2] + 2 * Math.PI * Math.floorDiv(n - 3, 3)
                })
                .map(representative -> PairMixture.samples(coefficients(representative)))
                .sorted(Comparator.comparingDouble(samples -> -Workbench.fidelity(gate, samples)))
                .toList();
    }

    double[] singlePass(ComplexMatrix gate) {
        return candidates(gate).get(0);
    }
}
