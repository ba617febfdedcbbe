package io.echogate.core.device;

import io.echogate.core.math.GaussRule;
import io.echogate.core.math.Interleaved;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.SparseBatch;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A block by its Taylor series in time, which allows for beats between carriers and gives every sample's derivative in full. */
final class SeriesBlock implements Block {
    private static final int BATCH = Kernels.BATCH;
    private static final int ENTRY = 2 * BATCH;
    private static final double EXACT = 1e-15;

    /** An error this small in a Jacobian does not slow a search. */
    private static final double SLOPE_TOLERANCE = 1e-7;

    private static final GaussRule[] RULES =
            IntStream.range(0, 6).mapToObj(turn -> GaussRule.of(3 + turn)).toArray(GaussRule[]::new);

    private final Kernels kernels = Kernels.active();
    private final RotatingFrame frame;
    private final Scope scope;
    private final Runnable checkpoint;
    private final int size;
    private final BlockBasis basis;
    private final int inputs;
    private final SampleSeries series;
    private final double[] start;
    private final double[] finish;
    private final double[] identity;
    private final double[] columns;
    private final double[][] samples;
    private final double[] times = new double[BATCH];

    /** The propagator before each sample, a batch at a time. */
    private final double[][] before;

    private double[][] waveform = {};

    SeriesBlock(BlockBasis basis, Scope scope, Runnable checkpoint) {
        this.basis = basis;
        this.scope = scope;
        this.checkpoint = checkpoint;
        frame = basis.frame();
        size = basis.size();
        inputs = basis.inputs();
        series = new SampleSeries(frame, basis.states(), size);
        double duration = scope.steps() * frame.device().dt();
        start = basis.dressed(scope.startTime()).toInterleaved();
        finish = basis.dressed(scope.startTime() + duration)
                .adjoint()
                .withPhase(-series.shift() * duration)
                .toInterleaved();
        identity = new double[ENTRY * size * size];
        for (int i = 0; i < size; i++) {
            Arrays.fill(identity, ENTRY * i * (size + 1), ENTRY * i * (size + 1) + BATCH, 1);
        }
        columns = new double[identity.length];
        samples = new double[frame.device().channels()][BATCH];
        before = new double[(scope.steps() + BATCH - 1) / BATCH][0];
    }

    /** Loads a batch of samples and their times, and gives their number. */
    private int load(int batch) {
        int lanes = Math.min(BATCH, scope.steps() - batch * BATCH);
        for (int c : scope.channels()) {
            System.arraycopy(waveform[c], batch * BATCH, samples[c], 0, lanes);
            Arrays.fill(samples[c], lanes, BATCH, 0);
        }
        Arrays.setAll(
                times,
                lane -> scope.startTime()
                        + (batch * BATCH + lane) * frame.device().dt());
        if (size > 16 || batch % 16 == 15) {
            checkpoint.run();
        }
        return lanes;
    }

    @Override
    public void propagate(double[][] values, double[] whole, int dimension) {
        waveform = values;
        double[] product = start.clone();
        double[] next = new double[product.length];
        double[] step = new double[product.length];
        for (int batch = 0; batch < before.length; batch++) {
            int lanes = load(batch);
            System.arraycopy(identity, 0, columns, 0, identity.length);
            series.advance(samples, times, series.turn(samples), EXACT, columns);
            before[batch] = before[batch].length == 0 ? new double[identity.length] : before[batch];
            for (int lane = 0; lane < lanes; lane++) {
                for (int e = 0; e < step.length; e++) {
                    step[e] = columns[e * BATCH + lane];
                    before[batch][e * BATCH + lane] = product[e];
                }
                Interleaved.multiply(size, step, product, next);
                double[] spare = product;
                product = next;
                next = spare;
            }
        }
        Interleaved.multiply(size, finish, product, next);
        basis.embed(next, whole, dimension);
    }

    /** U†·dU/du is the integral over the sample of V†·(−i dH/du)·V, with V the propagator so far. */
    @Override
    public void differentiate(double[][][] jacobian, int first) {
        int[] channels = scope.channels();
        double[][] sums = new double[channels.length][ENTRY * size * inputs];
        double[] zero = new double[ENTRY * size * inputs];
        double[] pushed = new double[zero.length];
        double[] atNode = new double[columns.length];
        SparseBatch undo = SparseBatch.of(size, entry -> true);
        for (int batch = 0; batch < before.length; batch++) {
            int lanes = load(batch);
            double turn = series.turn(samples);
            int slices = SampleSeries.slices(turn);
            double length = frame.device().dt() / slices;
            GaussRule rule = RULES[(int) Math.min(RULES.length - 1, turn / slices + 0.5)];
            System.arraycopy(before[batch], 0, columns, 0, columns.length);
            Arrays.stream(sums).forEach(sum -> Arrays.fill(sum, 0));
            for (int slice = 0; slice < slices; slice++) {
                series.expand(samples, times, slice, turn, SLOPE_TOLERANCE / slices, columns);
                for (int node = 0; node < rule.nodes().length; node++) {
                    series.evaluate(rule.nodes()[node], atNode);
                    adjoint(atNode, undo.values());
                    for (int k = 0; k < channels.length; k++) {
                        kernels.multiplySparse(
                                series.slope(k, times, (slice + rule.nodes()[node]) * length),
                                rule.weights()[node] * length,
                                atNode,
                                size,
                                inputs,
                                zero,
                                pushed);
                        kernels.multiplySparse(undo, 1, pushed, inputs, inputs, sums[k], sums[k]);
                    }
                }
                if (slice + 1 < slices) {
                    series.evaluate(1, columns);
                }
            }
            for (int k = 0; k < channels.length; k++) {
                for (int row = 0; row < 2 * size * inputs; row++) {
                    System.arraycopy(sums[k], row * BATCH, jacobian[first + row][channels[k]], batch * BATCH, lanes);
                }
            }
        }
    }

    private void adjoint(double[] matrices, double[] out) {
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                int from = ENTRY * (i * size + j);
                int to = ENTRY * (j * size + i);
                for (int lane = 0; lane < BATCH; lane++) {
                    out[to + lane] = matrices[from + lane];
                    out[to + BATCH + lane] = -matrices[from + BATCH + lane];
                }
            }
        }
    }
}
