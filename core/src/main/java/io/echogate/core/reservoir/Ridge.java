package io.echogate.core.reservoir;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.math.Cholesky;
import io.echogate.core.math.Kernels;
import java.util.Arrays;

/** Ridge regression, W_out = ΞSᵀ(SSᵀ + λI)⁻¹. Rows are folded into the Gram matrix in blocks, so memory does not grow with them. */
public final class Ridge {
    private static final int BLOCK = 128;

    private final int features;
    private final double[][] block;
    private final double[][] blockTargets;
    private final double[][] gram;
    private final double[][] moments;
    private int waiting;

    public Ridge(int features, int outputs) {
        this.features = features;
        int padded = (features + 15) / 16 * 16;
        block = new double[BLOCK][padded];
        blockTargets = new double[outputs][BLOCK];
        gram = new double[padded][padded];
        moments = new double[outputs][padded];
    }

    public void add(double[] featureRow, double[] targets) {
        System.arraycopy(featureRow, 0, block[waiting], 0, features);
        for (int o = 0; o < targets.length; o++) {
            blockTargets[o][waiting] = targets[o];
        }
        if (++waiting == BLOCK) {
            fold();
        }
    }

    private void fold() {
        if (waiting == 0) {
            return;
        }
        Kernels.active().addGram(block, waiting, gram);
        double[][] rows = Arrays.copyOf(block, waiting);
        for (int o = 0; o < moments.length; o++) {
            Kernels.active().addCombination(rows, blockTargets[o], 0, moments[o]);
        }
        waiting = 0;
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
        return Arrays.copyOf(moments[output], features);
    }

    /** Solves for the rows so far. Where rounding leaves the matrix indefinite, λ is raised until it is not. */
    public Readout solve(double lambda) {
        Cholesky factor = Cholesky.shifted(gram(), lambda);
        if (!Arrays.stream(moments).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw new InvalidInputException("the training targets are not finite");
        }
        double[][] weights = new double[moments.length][];
        Arrays.setAll(weights, o -> factor.solve(moments(o)));
        return new Readout(weights);
    }
}
