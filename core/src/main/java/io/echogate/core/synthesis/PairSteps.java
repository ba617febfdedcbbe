package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Loops;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Exact propagation on four levels, and an estimate of its derivative by the Fourier coefficients. The global phase is left out.
 * Matrices are row by row, each real part before its imaginary part. For one
 * thread.
 */
final class PairSteps {
    private static final int ENTRIES = 32;

    /** The real numbers in a Hermitian matrix. */
    private static final int PARTS = 16;

    /** Where those of −i·T are in T. They run down each column from the diagonal, whose real part is left out. */
    private static final int[] PART_PLACES = {0, 9, 8, 17, 16, 25, 24, 10, 19, 18, 27, 26, 20, 29, 28, 30};

    /** Up to this ‖H·dt‖², the series needs no halving. */
    private static final double LARGEST_SQUARE = 4;

    /** The estimate holds while the r.m.s. of ‖H‖, times the time between nodes, is below this. */
    private static final double SMOOTH = 1.6;

    /** The value (−1)^⌊n/2⌋/n!. */
    private static final double[] TAYLOR = new double[28];

    /** Searches on one device tend to follow each other, and each is too short to make its tables afresh. */
    private static volatile @Nullable Tables recent;

    static {
        for (int n = 0; n < TAYLOR.length; n++) {
            TAYLOR[n] = n == 0 ? 1 : (n % 2 == 0 ? -1 : 1) * TAYLOR[n - 1] / n;
        }
    }

    private final Tables tables;
    private final double[] h = new double[ENTRIES];
    private final double[] h2 = new double[ENTRIES];
    private final double[] h3 = new double[ENTRIES];
    private final double[] step = new double[ENTRIES];

    /** U† so far, at each node. */
    private final double[][] undo;

    private final double[][] atNodes;
    private double sumOfSquares;

    /** An operator times dt: the places of its parts that are not zero, and their values. */
    private record Sparse(int[] places, double[] values) {
        static Sparse of(double[] matrix) {
            int[] places =
                    IntStream.range(0, ENTRIES).filter(at -> matrix[at] != 0).toArray();
            return new Sparse(
                    places, Arrays.stream(places).mapToDouble(at -> matrix[at]).toArray());
        }
    }

    /**
     * @param stride the steps from one node to the next; the last node is the pulse's end
     * @param weights for each term of the series, the trapezoid rule's weight of each node
     */
    private record Tables(Device device, double[] drift, Sparse[] controls, int steps, int stride, double[][] weights) {
        static Tables of(Device device) {
            int steps = device.shape().steps();
            int modes = device.shape().modes();
            int stride = Math.max(1, steps / Math.max(24, 3 * modes));
            double[][] weights = new double[2 * modes + 1][(steps + stride - 1) / stride + 1];
            for (int node = 0; node < weights[0].length; node++) {
                double share = (Math.min(steps, (node + 1) * stride) - Math.max(0, (node - 1) * stride)) / 2.0;
                weights[0][node] = share;
                for (int k = 1; k <= modes; k++) {
                    // Holding each sample lowers a mode by a sinc.
                    double half = Math.PI * k / steps;
                    double held = share * StrictMath.sin(half) / half;
                    double phase = 2 * half * Math.min(steps, node * stride);
                    weights[k][node] = held * StrictMath.cos(phase);
                    weights[modes + k][node] = held * StrictMath.sin(phase);
                }
            }
            Sparse[] controls = device.controls().stream()
                    .map(control -> Sparse.of(perStep(control.operator(), device)))
                    .toArray(Sparse[]::new);
            return new Tables(device, perStep(device.drift(), device), controls, steps, stride, weights);
        }

        private static double[] perStep(ComplexMatrix operator, Device device) {
            return operator.traceless().times(device.dt()).toInterleaved();
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private static Tables tablesOf(Device device) {
        Tables known = recent;
        if (known == null || known.device() != device) {
            recent = known = Tables.of(device);
        }
        return known;
    }

    PairSteps(Device device) {
        tables = tablesOf(device);
        int nodes = tables.weights()[0].length;
        undo = new double[nodes][ENTRIES];
        atNodes = new double[nodes][PARTS * device.channels()];
        for (int i = 0; i < 4; i++) {
            undo[0][10 * i] = 1;
        }
    }

    /** Null if a step turns too far. */
    @Nullable
    ComplexMatrix propagate(double[][] waveform) {
        sumOfSquares = 0;
        for (int node = 1; node < undo.length; node++) {
            if (!advance(waveform, node)) {
                return null;
            }
        }
        return ComplexMatrix.interleaved(undo[undo.length - 1]).adjoint();
    }

    private boolean advance(double[][] waveform, int node) {
        double[] from = undo[node - 1];
        for (int k = (node - 1) * tables.stride(); k < Math.min(tables.steps(), node * tables.stride()); k++) {
            assemble(waveform, k);
            if (!exponentiate()) {
                return false;
            }
            timesAdjoint(from, step, undo[node]);
            from = undo[node];
        }
        return true;
    }

    private void assemble(double[][] waveform, int k) {
        System.arraycopy(tables.drift(), 0, h, 0, ENTRIES);
        for (int c = 0; c < waveform.length; c++) {
            int[] places = tables.controls()[c].places();
            double[] values = tables.controls()[c].values();
            double sample = waveform[c][k];
            for (int i = 0; i < places.length; i++) {
                h[places[i]] += sample * values[i];
            }
        }
    }

    /** A traceless H has H⁴ = p₀ + p₁H + p₂H², so the series of cos H and sin H are summed in the coefficients of 1, H, H² and H³. */
    private boolean exponentiate() {
        hermitianProduct(h, h, h2);
        hermitianProduct(h, h2, h3);
        double square = h2[0] + h2[10] + h2[20] + h2[30];
        if (!(square <= LARGEST_SQUARE)) {
            return false;
        }
        sumOfSquares += square;
        double p2 = square / 2;
        double p1 = (h3[0] + h3[10] + h3[20] + h3[30]) / 3;
        double p0 = Loops.dot(h2, h2) / 4 - p2 * p2 / 2;
        double c0 = 0;
        double c1 = 0;
        double c2 = 0;
        double c3 = 0;
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        // Each degree leaves out less than 1e-17, since no eigenvalue's square passes three quarters of the sum.
        for (int n = square < 0.08 ? 12 : square < 0.7 ? 16 : 22; n >= 0; n -= 2) {
            double c = c2;
            double d = c3;
            c2 = c0 + c * p2 + d * p1;
            c3 = c1 + d * p2;
            c0 = c * p0 + TAYLOR[n];
            c1 = c * p1 + d * p0;
            c = s2;
            d = s3;
            s2 = s0 + c * p2 + d * p1;
            s3 = s1 + d * p2;
            s0 = c * p0;
            s1 = c * p1 + d * p0 + TAYLOR[n + 1];
        }
        for (int at = 0; at < ENTRIES; at += 2) {
            step[at] = (c1 * h[at] + c2 * h2[at] + c3 * h3[at]) + (s1 * h[at + 1] + s2 * h2[at + 1] + s3 * h3[at + 1]);
            step[at + 1] =
                    (c1 * h[at + 1] + c2 * h2[at + 1] + c3 * h3[at + 1]) - (s1 * h[at] + s2 * h2[at] + s3 * h3[at]);
        }
        for (int at = 0; at < ENTRIES; at += 10) {
            step[at] += c0;
            step[at + 1] -= s0;
        }
        return true;
    }

    /** Writes a·b†. The result may replace a. */
    private static void timesAdjoint(double[] a, double[] b, double[] out) {
        for (int row = 0; row < ENTRIES; row += 8) {
            rowTimesAdjoint(a, row, b, ENTRIES, out);
        }
    }

    /** Writes a·b†, which must be Hermitian. */
    private static void hermitianProduct(double[] a, double[] b, double[] out) {
        for (int row = 0; row < ENTRIES; row += 8) {
            rowTimesAdjoint(a, row, b, row + 8, out);
        }
        mirror(out, 8, 2);
        mirror(out, 16, 4);
        mirror(out, 18, 12);
        mirror(out, 24, 6);
        mirror(out, 26, 14);
        mirror(out, 28, 22);
    }

    private static void mirror(double[] matrix, int from, int to) {
        matrix[to] = matrix[from];
        matrix[to + 1] = -matrix[from + 1];
    }

    /** One row of a·b†, from the rows of b that start before {@code end}. */
    private static void rowTimesAdjoint(double[] a, int row, double[] b, int end, double[] out) {
        double x0 = a[row];
        double y0 = a[row + 1];
        double x1 = a[row + 2];
        double y1 = a[row + 3];
        double x2 = a[row + 4];
        double y2 = a[row + 5];
        double x3 = a[row + 6];
        double y3 = a[row + 7];
        for (int j = 0, at = row; j < end; j += 8, at += 2) {
            double real = ((x0 * b[j] + y0 * b[j + 1]) + (x1 * b[j + 2] + y1 * b[j + 3]))
                    + ((x2 * b[j + 4] + y2 * b[j + 5]) + (x3 * b[j + 6] + y3 * b[j + 7]));
            double imag = ((y0 * b[j] - x0 * b[j + 1]) + (y1 * b[j + 2] - x1 * b[j + 3]))
                    + ((y2 * b[j + 4] - x2 * b[j + 5]) + (y3 * b[j + 6] - x3 * b[j + 7]));
            out[at] = real;
            out[at + 1] = imag;
        }
    }

    /** Whether the last pulse turned slowly enough between nodes for {@link #estimate}. */
    boolean isSmooth() {
        return tables.stride() * Math.sqrt(sumOfSquares / tables.steps()) < SMOOTH;
    }

    /**
     * U†·dU/da for each coefficient a is −i∫ f(t)·U(t)†·H·U(t) dt, with f its term of the series and H its channel's operator. The
     * integrand is smooth, so the nodes give it to about a percent. The result is {@code [term][16·channel + part]}.
     */
    double[][] estimate() {
        for (int node = 0; node < undo.length; node++) {
            for (int c = 0; c < tables.controls().length; c++) {
                turnBack(tables.controls()[c], undo[node], atNodes[node], PARTS * c);
            }
        }
        double[][] derivatives = new double[tables.weights().length][];
        for (int term = 0; term < derivatives.length; term++) {
            derivatives[term] = new double[atNodes[0].length];
            Loops.addCombination(atNodes, tables.weights()[term], derivatives[term]);
        }
        return derivatives;
    }

    /** Writes the parts of −i·Q·H·Q†. */
    private void turnBack(Sparse operator, double[] q, double[] out, int first) {
        Arrays.fill(h, 0);
        for (int i = 0; i < operator.places().length; i++) {
            addColumn(operator.places()[i], operator.values()[i], q);
        }
        hermitianProduct(h, q, h2);
        for (int part = 0; part < PARTS; part++) {
            int place = PART_PLACES[part];
            out[first + part] = (2 * (place & 1) - 1) * h2[place];
        }
    }

    /** Adds to H the product of Q and one part of an operator. An imaginary one swaps real and imaginary parts. */
    private void addColumn(int place, double value, double[] q) {
        int from = 2 * (place >> 3);
        int to = place & 7;
        double other = (1 - 2 * (place & 1)) * value;
        for (int row = 0; row < ENTRIES; row += 8) {
            h[row + to] += value * q[row + from];
            h[row + (to ^ 1)] += other * q[row + from + 1];
        }
    }
}
