package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.Trig;
import org.jspecify.annotations.Nullable;

/**
 * The infidelity on any device. With U·exp(X) = G up to a phase, the residual is −X to first order, in the columns of the
 * computational levels and without their common phase. Entries below those levels are leakage.
 */
final class QuditObjective implements GateObjective {
    private static final int BATCH = Kernels.BATCH;

    private final Device device;
    private final @Nullable PairSteps pair;
    private final int size;
    private final int levels;
    private @Nullable StepBatches batches;
    private double[][] derivatives = {};

    /** The last waveform evaluated, if the batches have not seen it. */
    private double @Nullable [][] unbatched;

    private ComplexMatrix target;
    private ComplexMatrix reached;

    QuditObjective(Device device) {
        this.device = device;
        size = device.dimension();
        levels = device.levels();
        pair = size == 4 && levels == 4 ? new PairSteps(device) : null;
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
        ComplexMatrix quick = pair == null ? null : pair.propagate(waveform);
        unbatched = quick == null ? null : waveform;
        reached = quick == null ? batches().propagate(waveform) : quick;
        return Fidelity.infidelity(target, reached);
    }

    private StepBatches batches() {
        if (batches == null) {
            batches = new StepBatches(device);
            derivatives = new double[device.channels()][2 * size * size * BATCH];
        }
        return batches;
    }

    /**
     * On a pair: writes the residual, and the rows of an estimate of its Jacobian by the parameters, at a tenth of the exact one's
     * cost. Gives false, and writes nothing, where there is no good estimate.
     */
    boolean estimate(PulseSpace space, double[] residual, double[][] rows) {
        if (pair == null || unbatched == null || !pair.isSmooth()) {
            return false;
        }
        writeResidual(residual, 0);
        double[][] byTerm = pair.estimate();
        int row = 0;
        for (int j = 0; j < levels; j++) {
            for (int part = 0; part < 2 * (levels - j) - 1; part++, row++) {
                rows[row] = estimatedRow(space, byTerm, row, weight(part == 0 ? j : j + 1, j));
            }
        }
        return true;
    }

    private double[] estimatedRow(PulseSpace space, double[][] byTerm, int row, double weight) {
        double[] byParameter = new double[space.size()];
        int count = rows();
        for (int c : space.channels()) {
            for (int term = 0; term < byTerm.length; term++) {
                byParameter[c * byTerm.length + term] = weight * byTerm[term][c * count + row];
            }
            space.pullBackCoefficients(byParameter, c);
        }
        return byParameter;
    }

    @Override
    public double leakage() {
        return Fidelity.leakage(levels, reached);
    }

    @Override
    public double linearize(double[] residual, double[][][] jacobian, int first) {
        double overlap = writeResidual(residual, first);
        StepBatches steps = batches();
        if (unbatched != null) {
            steps.propagate(unbatched);
            unbatched = null;
        }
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
        int lanes = batches().lanes(batch);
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
