package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Trig;

/**
 * The infidelity on any device. With U·exp(X) = G up to a phase, the residual is −X to first order, in the columns of the
 * computational levels and without their common phase. Entries below those levels are leakage.
 */
final class QuditObjective implements GateObjective {
    private static final int BATCH = Kernels.BATCH;

    private final StepBatches steps;
    private final int size;
    private final int levels;
    private final double[][] derivatives;
    private ComplexMatrix target;
    private ComplexMatrix reached;

    QuditObjective(Device device) {
        steps = new StepBatches(device);
        size = device.dimension();
        levels = device.levels();
        derivatives = new double[device.channels()][2 * size * size * BATCH];
        target = ComplexMatrix.identity(levels);
        reached = ComplexMatrix.identity(size);
    }

    @Override
    public void aim(ComplexMatrix gate) {
        target = gate;
    }

    @Override
    public int rows() {
        return levels * levels + 2 * levels * (size - levels);
    }

    @Override
    public double evaluate(double[][] waveform) {
        reached = steps.propagate(waveform);
        return Fidelity.infidelity(target, reached);
    }

    @Override
    public double leakage() {
        return Fidelity.leakage(levels, reached);
    }

    @Override
    public double linearize(double[] residual, double[][][] jacobian, int first) {
        double overlap = writeResidual(residual, first);
        for (int batch = 0; batch < steps.batches(); batch++) {
            steps.differentiate(batch, derivatives);
            for (int c = 0; c < derivatives.length; c++) {
                writeRows(derivatives[c], jacobian, first, c, batch);
            }
        }
        return overlap;
    }

    private double writeResidual(double[] residual, int first) {
        double[] padded = new double[2 * size * size];
        double[] entries = target.toInterleaved();
        for (int i = 0; i < levels; i++) {
            System.arraycopy(entries, 2 * i * levels, padded, 2 * i * size, 2 * levels);
        }
        ComplexMatrix gate = ComplexMatrix.interleaved(padded);
        double real = reached.dot(gate);
        double imag = reached.times(0, 1).dot(gate);
        ComplexMatrix error = reached.adjoint().times(gate).withPhase(-Trig.atan2(imag, real));
        int row = first;
        for (int j = 0; j < levels; j++) {
            residual[row++] = -weight(j, j) * error.imag(j, j);
            for (int i = j + 1; i < size; i++) {
                double share = i < levels ? 0.5 : 1;
                residual[row++] = -weight(i, j) * share * (error.real(i, j) - error.real(j, i));
                residual[row++] = -weight(i, j) * share * (error.imag(i, j) + error.imag(j, i));
            }
        }
        return Math.hypot(real, imag) / levels;
    }

    /** An entry between two computational levels stands for its mirror image too. */
    private double weight(int i, int j) {
        return Math.sqrt((i != j && i < levels ? 2.0 : 1.0) / levels);
    }

    private void writeRows(double[] derivative, double[][][] jacobian, int first, int channel, int batch) {
        int lanes = steps.lanes(batch);
        for (int lane = 0; lane < lanes; lane++) {
            double commonPhase = 0;
            for (int j = 0; j < levels; j++) {
                commonPhase += derivative[place(j, j) + BATCH + lane] / levels;
            }
            for (int j = 0; j < levels; j++) {
                derivative[place(j, j) + BATCH + lane] -= commonPhase;
            }
        }
        int row = first;
        for (int j = 0; j < levels; j++) {
            for (int i = j; i < size; i++) {
                double weight = weight(i, j);
                for (int part = i == j ? 1 : 0; part < 2; part++) {
                    double[] out = jacobian[row++][channel];
                    int from = place(i, j) + part * BATCH;
                    for (int lane = 0; lane < lanes; lane++) {
                        out[batch * BATCH + lane] = weight * derivative[from + lane];
                    }
                }
            }
        }
    }

    private int place(int i, int j) {
        return 2 * BATCH * (i * size + j);
    }
}
