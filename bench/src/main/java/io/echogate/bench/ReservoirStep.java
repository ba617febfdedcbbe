package io.echogate.bench;

import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Recurrence;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.ReservoirDesign;
import io.echogate.core.reservoir.ReservoirState;
import java.util.Arrays;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.csc.mult.MatrixVectorMult_DSCC;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One reservoir step with a readout of three outputs, by the kernels and by EJML with {@code Math.tanh}. */
@State(Scope.Thread)
public class ReservoirStep {
    /** Nodes, and recurrent weights of each. */
    @Param({"64x64", "256x256", "1000x10"})
    public String shape;

    private final double[] samples = new Random(1).doubles(3 * 64, -1, 1).toArray();
    private final double[] outputs = new double[3];
    private ReservoirState state;
    private Readout readout;
    private Plain plain;
    private int at;

    @Setup
    public void build() {
        int[] sizes =
                Arrays.stream(shape.split("x", -1)).mapToInt(Integer::parseInt).toArray();
        Reservoir reservoir = new ReservoirDesign(sizes[0], sizes[1], 0.9, 0.3, 1, 0.5, Math.min(100, sizes[0]))
                .build(new double[] {1, 1, 1}, 1);
        Random random = new Random(2);
        readout = new Readout(Recurrence.mapped(new double[3][reservoir.features()], zero -> random.nextGaussian()));
        state = new ReservoirState(reservoir);
        plain = new Plain(reservoir, readout);
        for (int step = 0; step < 3; step++) {
            double[] ours = echogate();
            if (Statistics.distance(ours, plain.step(samples, at)) > 1e-10) {
                throw new IllegalStateException("the baseline computes something else");
            }
        }
    }

    @Benchmark
    public double[] echogate() {
        at = (at + 3) % samples.length;
        state.step(samples, at);
        readout.apply(state.features(), outputs);
        return outputs;
    }

    @Benchmark
    public double[] ejml() {
        at = (at + 3) % samples.length;
        return plain.step(samples, at);
    }

    /** With every buffer made in advance, and a sparse matrix where W is sparse. */
    private static final class Plain {
        private final Reservoir reservoir;
        private final DMatrixRMaj dense;
        private final @Nullable DMatrixSparseCSC sparse;
        private final DMatrixRMaj inputWeights;
        private final DMatrixRMaj outputWeights;
        private final DMatrixRMaj nodes;
        private final DMatrixRMaj drive;
        private final DMatrixRMaj features;
        private final DMatrixRMaj input = new DMatrixRMaj(3, 1);
        private final DMatrixRMaj output = new DMatrixRMaj(3, 1);

        Plain(Reservoir reservoir, Readout readout) {
            this.reservoir = reservoir;
            dense = new DMatrixRMaj(reservoir.recurrence().rows());
            sparse = reservoir.recurrence() instanceof Recurrence.Dense
                    ? null
                    : DConvertMatrixStruct.convert(dense, new DMatrixSparseCSC(1, 1), 0);
            inputWeights = CommonOps_DDRM.transpose(new DMatrixRMaj(reservoir.input()), null);
            outputWeights = new DMatrixRMaj(readout.weights());
            nodes = new DMatrixRMaj(reservoir.size(), 1);
            drive = nodes.copy();
            features = new DMatrixRMaj(reservoir.features(), 1);
            features.data[reservoir.features() - 1] = 1;
        }

        double[] step(double[] samples, int at) {
            System.arraycopy(samples, at, input.data, 0, 3);
            if (sparse == null) {
                CommonOps_DDRM.mult(dense, nodes, drive);
            } else {
                MatrixVectorMult_DSCC.mult(sparse, nodes.data, 0, drive.data, 0);
            }
            CommonOps_DDRM.multAdd(inputWeights, input, drive);
            for (int i = 0; i < reservoir.size(); i++) {
                nodes.data[i] += reservoir.leak()[i]
                        * (Math.tanh(drive.data[i] + reservoir.bias()[i]) - nodes.data[i]);
                features.data[i] = nodes.data[i];
            }
            for (int i = 0; i < reservoir.squares(); i++) {
                features.data[reservoir.size() + i] = nodes.data[i] * nodes.data[i];
            }
            System.arraycopy(input.data, 0, features.data, reservoir.firstInputFeature(), 3);
            return CommonOps_DDRM.mult(outputWeights, features, output).data;
        }
    }
}
