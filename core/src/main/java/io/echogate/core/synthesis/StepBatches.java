package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Interleaved;
import io.echogate.core.math.Kernels;
import java.util.Arrays;

/**
 * Exact propagation and its derivative for any dimension. Steps are exponentiated and differentiated eight at a time, in
 * the lanes of {@link Kernels#multiplyBatch}. The global phase is left out.
 */
final class StepBatches {
    private static final int BATCH = Kernels.BATCH;

    private final Kernels kernels = Kernels.active();
    private final int size;
    private final int steps;
    private final double[] drift;
    private final double[][] controls;
    private final double[][] controlBatches;
    private final double[] identity;
    private final double[] zero;

    /** For each batch: A = −iH·dt, a bound on its norms, and the propagator before each step. */
    private final double[][] generators;

    private final double[] norms;
    private final double[][] before;
    private final double[][] work;

    StepBatches(Device device) {
        size = device.dimension();
        steps = device.shape().steps();
        drift = broadcast(device.drift().traceless().times(0, -device.dt()).toInterleaved());
        controls = device.controls().stream()
                .map(control ->
                        control.operator().traceless().times(0, -device.dt()).toInterleaved())
                .toArray(double[][]::new);
        controlBatches = Arrays.stream(controls).map(StepBatches::broadcast).toArray(double[][]::new);
        identity = broadcast(ComplexMatrix.identity(size).toInterleaved());
        zero = new double[identity.length];
        int batches = (steps + BATCH - 1) / BATCH;
        generators = new double[batches][identity.length];
        before = new double[batches][identity.length];
        norms = new double[batches];
        work = new double[7][identity.length];
    }

    private static double[] broadcast(double[] matrix) {
        double[] batch = new double[matrix.length * BATCH];
        Arrays.setAll(batch, i -> matrix[i / BATCH]);
        return batch;
    }

    int batches() {
        return norms.length;
    }

    int lanes(int batch) {
        return Math.min(BATCH, steps - batch * BATCH);
    }

    ComplexMatrix propagate(double[][] waveform) {
        double[] product = ComplexMatrix.identity(size).toInterleaved();
        double[] next = new double[product.length];
        double[] step = new double[product.length];
        for (int batch = 0; batch < batches(); batch++) {
            assemble(waveform, batch);
            int halvings = halvings(batch);
            double[] exponentials = exp(batch, Math.scalb(1.0, -halvings), work[0]);
            for (int i = 0; i < halvings; i++) {
                square(exponentials);
            }
            for (int lane = 0; lane < lanes(batch); lane++) {
                for (int e = 0; e < step.length; e++) {
                    step[e] = exponentials[e * BATCH + lane];
                    before[batch][e * BATCH + lane] = product[e];
                }
                Interleaved.multiply(size, step, product, next);
                double[] spare = product;
                product = next;
                next = spare;
            }
        }
        return ComplexMatrix.interleaved(product);
    }

    private void assemble(double[][] waveform, int batch) {
        double[] generator = generators[batch];
        int lanes = lanes(batch);
        System.arraycopy(drift, 0, generator, 0, drift.length);
        for (int c = 0; c < controls.length; c++) {
            for (int e = 0; e < controls[c].length; e++) {
                double weight = controls[c][e];
                for (int lane = 0; weight != 0 && lane < lanes; lane++) {
                    generator[e * BATCH + lane] += weight * waveform[c][batch * BATCH + lane];
                }
            }
        }
        double largest = 0;
        for (int lane = 0; lane < lanes; lane++) {
            double squares = 0;
            for (int i = lane; i < generator.length; i += BATCH) {
                squares += generator[i] * generator[i];
            }
            largest = squares > largest ? squares : largest;
        }
        norms[batch] = Math.sqrt(largest);
    }

    /** The series are summed for a fraction of the step whose norm is below 2, and then doubled. */
    private int halvings(int batch) {
        return Math.max(0, Math.min(60, Math.getExponent(norms[batch])));
    }

    /** Writes exp(scale·A) by Horner's rule. */
    private double[] exp(int batch, double scale, double[] out) {
        double[] sum = identity;
        for (int k = ComplexMatrix.taylorTerms(norms[batch] * Math.abs(scale), 1e-16); k >= 1; k--) {
            double[] next = k % 2 == 1 ? out : work[1];
            kernels.multiplyBatch(size, scale / k, generators[batch], sum, identity, next);
            sum = next;
        }
        return out;
    }

    private void square(double[] matrices) {
        kernels.multiplyBatch(size, 1, matrices, matrices, zero, work[1]);
        System.arraycopy(work[1], 0, matrices, 0, matrices.length);
    }

    /** Writes U†·dU/du for each channel at each step of a batch, where U is the last propagator. */
    void differentiate(int batch, double[][] out) {
        int halvings = halvings(batch);
        double scale = Math.scalb(1.0, -halvings);
        int terms = ComplexMatrix.taylorTerms(Math.sqrt(2) * norms[batch] * scale, 1e-9);
        double[] generator = generators[batch];
        for (int c = 0; c < controls.length; c++) {
            // exp(−A)·d exp(A) = Σ (−ad A)ⁿB/(n + 1)! in the direction B.
            double[] sum = controlBatches[c];
            for (int k = terms + 1; k >= 2; k--) {
                double[] next = k % 2 == 0 ? out[c] : work[2];
                kernels.multiplyBatch(size, -scale / k, generator, sum, controlBatches[c], next);
                kernels.multiplyBatch(size, scale / k, sum, generator, next, next);
                sum = next;
            }
        }
        if (halvings > 0) {
            undoHalvings(batch, halvings, out);
        }
        double[] undo = adjoint(before[batch], work[3]);
        for (double[] derivative : out) {
            kernels.multiplyBatch(size, 1, derivative, before[batch], zero, work[2]);
            kernels.multiplyBatch(size, 1, undo, work[2], zero, derivative);
        }
    }

    /** Over twice the time, the derivative D becomes (D + E†DE)/2, with E the exponential so far. */
    private void undoHalvings(int batch, int halvings, double[][] derivatives) {
        double[] exponential = exp(batch, Math.scalb(1.0, -halvings), work[4]);
        for (int i = 0; i < halvings; i++) {
            double[] undo = adjoint(exponential, work[5]);
            for (double[] derivative : derivatives) {
                kernels.multiplyBatch(size, 1, derivative, exponential, zero, work[6]);
                kernels.multiplyBatch(size, 1, undo, work[6], derivative, derivative);
                for (int e = 0; e < derivative.length; e++) {
                    derivative[e] /= 2;
                }
            }
            square(exponential);
        }
    }

    private double[] adjoint(double[] matrices, double[] out) {
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                int from = 2 * BATCH * (i * size + j);
                int to = 2 * BATCH * (j * size + i);
                for (int lane = 0; lane < BATCH; lane++) {
                    out[to + lane] = matrices[from + lane];
                    out[to + BATCH + lane] = -matrices[from + BATCH + lane];
                }
            }
        }
        return out;
    }
}
