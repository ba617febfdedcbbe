package io.echogate.core.synthesis;

import io.echogate.core.device.PulseShape;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The error that a pulse's ring-down makes in the next pulse. A gate counts its tail f as acting at once, on a qubit at rest. The
 * next pulse turns the qubit at some rate ω meanwhile, which leaves a rotation of ∫ f(t)·(exp(iωt) − 1) dt unaccounted for.
 */
public final class Spill implements Objective {
    /** The rates of typical next pulses, in half turns over a pulse. */
    private static final double[] RATES = {1, 2.5};

    /** A tail about the next pulse's own axis does no harm. */
    private static final double HARMFUL_SHARE = 0.5;

    private final FittedPlant plant;
    private final int[] channels;
    private final int[] felt;

    /** For each felt channel, the root of the infidelity that a unit area on it makes. */
    private final double[] strengths;

    private final double[] residuals;
    private double[][] probes = {};
    private @Nullable FeltWaveform last;

    Spill(FittedPlant plant, int[] channels) {
        this.plant = plant;
        this.channels = channels;
        felt = plant.reached(channels);
        int[] computational = plant.device().layout().computational();
        strengths = Arrays.stream(felt)
                .mapToDouble(c -> plant.chip()
                                .controls()
                                .get(c)
                                .operator()
                                .select(computational)
                                .traceless()
                                .norm()
                        * Math.sqrt(HARMFUL_SHARE / RATES.length / computational.length))
                .toArray();
        residuals = new double[2 * RATES.length * felt.length];
    }

    /** The sum of a gate's error and its spill at a weight. */
    public static Objective added(Objective gate, FittedPlant plant, int[] channels, double weight) {
        return new Ensemble(List.of(gate, new Spill(plant, channels)), new double[] {1, weight}, channels, () -> {});
    }

    private double[][] probes(int length) {
        PulseShape shape = plant.device().shape();
        double[][] made = new double[2 * RATES.length][length];
        for (int r = 0; r < RATES.length; r++) {
            for (int k = shape.steps(); k < length; k++) {
                double angle = Math.PI * RATES[r] * (k + 0.5 - shape.steps()) / shape.steps();
                made[2 * r][k] = shape.dt() * (Math.cos(angle) - 1);
                made[2 * r + 1][k] = shape.dt() * Math.sin(angle);
            }
        }
        return made;
    }

    @Override
    public int rows() {
        return residuals.length;
    }

    @Override
    public double evaluate(double[][] waveform) {
        last = plant.deliver(waveform, channels);
        double[][] delivered = last.felt();
        probes = probes.length == 0 ? probes(delivered[0].length) : probes;
        for (int i = 0; i < felt.length; i++) {
            Kernels.active().dotRows(probes, delivered[felt[i]], residuals, i * probes.length);
        }
        Arrays.setAll(residuals, row -> residuals[row] * strengths[row / probes.length]);
        return Statistics.sumOfSquares(residuals);
    }

    @Override
    public double linearize(double[] residual, double[][][] jacobian, int first) {
        System.arraycopy(residuals, 0, residual, first, residuals.length);
        double[] silent = new double[probes[0].length];
        for (int row = 0; row < residuals.length; row++) {
            double strength = strengths[row / probes.length];
            double[][] byFelt = new double[plant.chip().channels()][];
            Arrays.fill(byFelt, silent);
            byFelt[felt[row / probes.length]] = Arrays.stream(probes[row % probes.length])
                    .map(value -> strength * value)
                    .toArray();
            Objects.requireNonNull(last).pullBack(byFelt, jacobian[first + row]);
        }
        return 1;
    }
}
