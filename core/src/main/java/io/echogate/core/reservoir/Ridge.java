package io.echogate.core.reservoir;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.math.Cholesky;
import io.echogate.core.math.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Ridge regression, W_out = ΞSᵀ(SSᵀ + λI)⁻¹. Rows are folded into the Gram matrix in blocks, so memory does not grow with them. */
public final class Ridge {
    private static final int BLOCK = 256;

    private final int features;
    private final int outputs;

    /** Each row has its targets after its features, so that one Gram product gives ΞSᵀ too. */
    private final double[][] block;

    private final double[][] gram;
    private int waiting;

    public Ridge(int features, int outputs) {
        this.features = features;
        this.outputs = outputs;
        int padded = (features + outputs + 15) / 16 * 16;
        block = new double[BLOCK][padded];
        gram = new double[padded][padded];
    }

    public void add(double[] featureRow, double[] targets) {
        System.arraycopy(featureRow, 0, block[waiting], 0, features);
        System.arraycopy(targets, 0, block[waiting], features, outputs);
        if (++waiting == BLOCK) {
            fold();
        }
    }

    private void fold() {
        if (waiting > 0) {
            Kernels.active().addGram(Arrays.copyOf(block, waiting), 0, 1, gram);
            waiting = 0;
        }
    }

    /** The upper triangle of SSᵀ for the rows so far. */
    public double[][] gram() {
        fold();
        double[][] matrix = new double[features][];
        Arrays.setAll(matrix, i -> Arrays.copyOf(gram[i], features));
        return matrix;
    }

    /** One output's row of ΞSᵀ. */
    public double[] moments(int output) {
        fold();
        return Arrays.stream(gram, 0, features)
                .mapToDouble(row -> row[features + output])
                .toArray();
    }

    /** Solves for the rows so far. Where rounding leaves the matrix indefinite, λ is raised until it is not. */
    public Readout solve(double lambda) {
        double[][] moments = IntStream.range(0, outputs).mapToObj(this::moments).toArray(double[][]::new);
        if (!Arrays.stream(moments).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw new InvalidInputException("the training targets are not finite");
        }
        return new Readout(Cholesky.shifted(gram(), lambda).solve(moments));
    }
}
