package io.echogate.core.device;

import io.echogate.core.math.BatchExponential;
import io.echogate.core.math.Interleaved;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.SparseBatch;
import java.util.Arrays;

/**
 * A block whose Hamiltonian is constant over a sample. The pulse is cut into a segment for each vector lane, so that the steps
 * and their products run side by side. It follows the propagator's adjoint, which is what the derivative needs.
 *
 * <p>U†·dU/du is the integral over the sample of V†·(−i dH/du)·V, with V the propagator so far. It is taken on the equal substeps
 * from which the step is squared. That is coarse for the fastest transitions, but a smooth change of the pulse does not drive those.
 */
final class SegmentedBlock implements Block {
    private static final int BATCH = Kernels.BATCH;
    private static final int ENTRY = 2 * BATCH;
    private static final double EXACT = 2e-15;
    private static final double SKETCHY = 1e-5;

    /** Over a substep no state may turn by more than this about the centre, so that no transition is aliased to a slow one. */
    private static final double LONGEST_TURN = 1.25;

    /** Nor may the pulse's highest mode turn by more than this. */
    private static final double LONGEST_MODE_TURN = 0.4;

    /** A wild trial of a search gets a wrong answer rather than an endless one. */
    private static final int MOST_SUBSTEPS = 1 << 14;

    private static final double[] SIMPSON = {1 / 6.0, 4 / 6.0, 1 / 6.0};
    private static final double[] BOOLE = {7 / 90.0, 32 / 90.0, 12 / 90.0, 32 / 90.0, 7 / 90.0};

    private final Kernels kernels = Kernels.active();
    private final BlockBasis basis;
    private final HeldHamiltonian hamiltonian;
    private final Scope scope;
    private final Runnable checkpoint;
    private final int size;
    private final double dt;
    private final double[] finish;
    private final SparseBatch generator;
    private final BatchExponential exponential;
    private final double[] zero;
    private final double[] centres;
    private final double[][] room;

    /** For each place in a segment, the adjoint of its substep. */
    private final SparseBatch[] substeps;

    /** The adjoint of the propagator before each segment, and after the last. */
    private final double[][] before;

    private final SparseBatch[] squares;
    private SparseBatch product;
    private SparseBatch next;
    private int cuts;
    private long work;

    SegmentedBlock(BlockBasis basis, HeldHamiltonian hamiltonian, Scope scope, Runnable checkpoint) {
        this.basis = basis;
        this.hamiltonian = hamiltonian;
        this.scope = scope;
        this.checkpoint = checkpoint;
        size = basis.size();
        dt = basis.frame().device().dt();
        product = SparseBatch.dense(size);
        next = product.blank();
        squares = new SparseBatch[] {product.blank(), product.blank()};
        exponential = new BatchExponential(product.blank());
        generator = hamiltonian.newBatch();
        zero = new double[ENTRY * size * Math.max(size, scope.channels().length * basis.inputs())];
        centres = new double[scope.steps()];
        room = new double[4][scope.steps()];
        substeps = new SparseBatch[(scope.steps() + BATCH - 1) / BATCH];
        Arrays.setAll(substeps, place -> product.blank());
        before = new double[BATCH + 1][2 * size * size];
        before[0] = basis.dressed(scope.startTime()).adjoint().toInterleaved();
        finish = basis.dressed(scope.startTime() + scope.steps() * dt).toInterleaved();
    }

    @Override
    public void propagate(double[][] waveform, double[] whole, int dimension) {
        boolean sketch = scope.detail() == Scope.Detail.SKETCH;
        double turn = hamiltonian.enclose(waveform, centres, room) * dt;
        cuts = cuts(turn, sketch);
        System.arraycopy(exponential.identity(), 0, product.values(), 0, product.values().length);
        for (int place = 0; place < substeps.length; place++) {
            hamiltonian.assemble(waveform, centres, place, substeps.length, generator);
            SparseBatch step = substeps[place];
            exponential.apply(generator, dt / cuts, turn / cuts, sketch ? SKETCHY : EXACT, step.values());
            for (int squarings = 0; 1 << squarings < cuts; squarings++) {
                SparseBatch square = squares[squarings % 2];
                kernels.multiplySparse(step, 1, step.values(), size, size, zero, square.values());
                step = square;
            }
            advance(step);
        }
        double[] matrix = new double[finish.length];
        for (int lane = 0; lane < BATCH; lane++) {
            for (int e = 0; e < matrix.length; e++) {
                matrix[e] = product.values()[e * BATCH + lane];
            }
            Interleaved.multiply(size, before[lane], matrix, before[lane + 1]);
        }
        Interleaved.multiply(size, before[BATCH], finish, matrix);
        Interleaved.adjoin(size, matrix);
        double angle = 0;
        for (double centre : centres) {
            angle -= centre * dt;
        }
        Interleaved.turn(matrix, Math.cos(angle), Math.sin(angle));
        basis.embed(matrix, whole, dimension);
    }

    private int cuts(double turn, boolean sketch) {
        PulseShape shape = basis.frame().device().shape();
        double modeTurn = Math.min(2 * turn, 2 * Math.PI * shape.modes() / shape.steps());
        double needed = sketch
                ? turn / BatchExponential.LARGEST_NORM
                : Math.max(2, Math.max(turn / LONGEST_TURN, modeTurn / LONGEST_MODE_TURN));
        int count = 1;
        while (count < needed && count < MOST_SUBSTEPS) {
            count *= 2;
        }
        return count;
    }

    private void advance(SparseBatch step) {
        kernels.multiplySparse(product, 1, step.values(), size, size, zero, next.values());
        SparseBatch spare = product;
        product = next;
        next = spare;
        work += (long) size * size * size;
        if (work > 20_000) {
            work = 0;
            checkpoint.run();
        }
    }

    @Override
    public void differentiate(double[][][] jacobian, int first) {
        if (scope.detail() == Scope.Detail.SKETCH) {
            throw new IllegalStateException("a sketch has no derivative");
        }
        for (int lane = 0; lane < BATCH; lane++) {
            for (int e = 0; e < finish.length; e++) {
                product.values()[e * BATCH + lane] = before[lane][e];
            }
        }
        double[] rule = cuts == 2 ? SIMPSON : BOOLE;
        int last = rule.length - 1;
        int length = ENTRY * size * scope.channels().length * basis.inputs();
        double[] states = new double[ENTRY * size * basis.inputs()];
        double[] pushed = new double[length];
        double[] sum = new double[length];
        double[][] nodes = new double[rule.length][length];
        integrand(states, pushed, nodes[last]);
        for (int place = 0; place < substeps.length; place++) {
            Arrays.fill(sum, 0);
            for (int panel = 0; panel < cuts / last; panel++) {
                double[] shared = nodes[last];
                nodes[last] = nodes[0];
                nodes[0] = shared;
                for (int node = 1; node <= last; node++) {
                    advance(substeps[place]);
                    integrand(states, pushed, nodes[node]);
                }
                kernels.addCombination(nodes, rule, 0, sum);
            }
            scatter(sum, dt * last / cuts, place, jacobian, first);
        }
    }

    /** Writes V†·(−i dH/du)·V in the inputs' columns, with the channels side by side. */
    private void integrand(double[] states, double[] pushed, double[] out) {
        int inputs = basis.inputs();
        double[] adjoint = product.values();
        for (int input = 0; input < inputs; input++) {
            for (int row = 0; row < size; row++) {
                int from = ENTRY * (input * size + row);
                int to = ENTRY * (row * inputs + input);
                for (int lane = 0; lane < BATCH; lane++) {
                    states[to + lane] = adjoint[from + lane];
                    states[to + BATCH + lane] = -adjoint[from + BATCH + lane];
                }
            }
        }
        int width = scope.channels().length * inputs;
        kernels.multiplySparse(hamiltonian.slopes(), 1, states, inputs, inputs, zero, pushed);
        kernels.multiplySparse(product, 1, pushed, width, width, zero, out);
    }

    private void scatter(double[] sum, double scale, int place, double[][][] jacobian, int first) {
        int parts = 2 * basis.inputs();
        int stride = substeps.length;
        int lanes = (scope.steps() - place + stride - 1) / stride;
        for (int row = 0, at = 0; row < size; row++) {
            for (int c : scope.channels()) {
                for (int part = 0; part < parts; part++, at += BATCH) {
                    double[] bySample = jacobian[first + row * parts + part][c];
                    for (int lane = 0; lane < lanes; lane++) {
                        bySample[place + lane * stride] = scale * sum[at + lane];
                    }
                }
            }
        }
    }
}
