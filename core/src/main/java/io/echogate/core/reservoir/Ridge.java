package io.echogate.core.reservoir;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.math.Cholesky;
import io.echogate.core.math.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;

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
        Kernels.active().addGram(block, waiting, gram);
        double[][] rows = Arrays.copyOf(block, waiting);
        for (int o = 0; o < moments.length; o++) {
            Kernels.active().addCombination(rows, blockTargets[o], 0, moments[o]);
        }
        waiting = 0;
    }

    /** Solves for the rows so far. Where rounding leaves the matrix indefinite, λ is raised tenfold until it is not. */
    public Readout solve(double lambda) {
        fold();
        double[][] matrix = new double[features][];
        Arrays.setAll(matrix, i -> Arrays.copyOf(gram[i], features));
        double largest =
                IntStream.range(0, features).mapToDouble(i -> gram[i][i]).max().orElseThrow();
        if (!Double.isFinite(largest)
                || !Arrays.stream(moments).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw new InvalidInputException("the training data is not finite");
        }
        // A smaller shift is lost in the rounding of the diagonal.
        double shift = Math.max(lambda, Math.max(Math.ulp(largest), 1e-300));
        Cholesky factor;
        while ((factor = Cholesky.of(matrix, shift)) == null) {
            shift *= 10;
        }
        double[][] weights = new double[moments.length][];
        for (int o = 0; o < weights.length; o++) {
            weights[o] = factor.solve(Arrays.copyOf(moments[o], features));
        }
        return new Readout(weights);
    }
}
