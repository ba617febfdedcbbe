package io.echogate.server.monitor;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.RowKernels;
import io.echogate.core.track.Trajectory;
import io.echogate.formats.Messages;
import io.echogate.v1.Envelope;
import io.echogate.v1.Frame;
import io.echogate.v1.GateError;
import io.echogate.v1.LoopPoint;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** What a stream did over some steps: the last values and the peaks. It belongs to one thread at a time. */
final class Summary {
    static final int MOST_LOOP_POINTS = 512;
    private static final int SHOWN_NODES = 128;

    private final Range controls;
    private final ShownLevels shown;
    private final Range xi;
    private final Range survival;
    private final Range leakage;
    private final Deque<LoopPoint> loop = new ArrayDeque<>();
    private double[] real = {};
    private double[] imag = {};
    private double[] activity = {};
    private MarkedGate gate = MarkedGate.NONE;
    private @Nullable GateError gateError;
    private long marks;
    private long millis;
    private long step;
    private long steps;
    private long outOfRange;
    private long latencyNanos;
    private double errorEstimate;
    private double trueError = -1;

    /** Steps that a tracker has just taken, with the first one's sample at {@code samples[at]}. */
    record Batch(double[] samples, int at, Trajectory estimates, long stepsBefore, long nanos) {
        ComplexMatrix unitary(int row) {
            int entries = estimates.entries();
            return ComplexMatrix.of(
                    Arrays.copyOfRange(estimates.real(), row * entries, (row + 1) * entries),
                    Arrays.copyOfRange(estimates.imag(), row * entries, (row + 1) * entries));
        }
    }

    private record Range(double[] last, double[] min, double[] max, double[] room) {
        Range(int width) {
            this(new double[width], new double[width], new double[width], new double[2 * Kernels.BATCH]);
            Arrays.fill(min, Double.POSITIVE_INFINITY);
            Arrays.fill(max, Double.NEGATIVE_INFINITY);
        }

        void add(double[] values, int at, int rows) {
            int width = last.length;
            RowKernels.active().enclose(values, at, rows, min, max, room);
            System.arraycopy(values, at + (rows - 1) * width, last, 0, width);
        }

        void add(Range later) {
            add(later.min, 0, 1);
            add(later.max, 0, 1);
            add(later.last, 0, 1);
        }

        Envelope message() {
            return Envelope.newBuilder()
                    .addAllLast(Messages.list(last))
                    .addAllMin(Messages.list(min))
                    .addAllMax(Messages.list(max))
                    .build();
        }
    }

    Summary(int channels, ShownLevels shown) {
        this.shown = shown;
        controls = new Range(channels);
        xi = new Range(shown.angles());
        survival = new Range(shown.states().size());
        leakage = new Range(shown.isWhole() ? 0 : 1);
    }

    boolean hasSteps() {
        return steps > 0;
    }

    /** Adds the rows of a batch from {@code from} up to {@code to}. */
    void add(Batch batch, int from, int to, MarkedGate current) {
        Trajectory estimates = batch.estimates();
        controls.add(batch.samples(), batch.at() + from * controls.last().length, to - from);
        xi.add(estimates.xi(), from * shown.angles(), to - from);
        for (int row = from; row < to && !shown.isWhole(); row++) {
            survival.add(shown.survival(estimates, row), 0, 1);
            leakage.add(new double[] {shown.leakage(estimates, row)}, 0, 1);
        }
        real = Arrays.copyOfRange(estimates.real(), (to - 1) * estimates.entries(), to * estimates.entries());
        imag = Arrays.copyOfRange(estimates.imag(), (to - 1) * estimates.entries(), to * estimates.entries());
        gate = current;
        step = batch.stepsBefore() + to;
        steps += to - from;
        for (int row = from; row < to; row++) {
            outOfRange += estimates.outOfRange()[row] ? 1 : 0;
        }
        millis = System.currentTimeMillis();
        latencyNanos = Math.max(latencyNanos, batch.nanos());
        errorEstimate = Math.max(errorEstimate, estimates.errors()[to - 1]);
    }

    void setActivity(double[] nodes) {
        activity = nodes;
    }

    void addMark() {
        marks++;
    }

    void add(@Nullable GateError error) {
        if (error != null && (gateError == null || size(error) >= size(gateError))) {
            gateError = error;
        }
    }

    private static double size(GateError error) {
        return error.hasActual() ? error.getActual() : error.getEstimated();
    }

    /** Forgets its loop points, for a watcher that gets the stream's whole history instead. */
    Summary withoutLoop() {
        loop.clear();
        return this;
    }

    void addTrueError(double error) {
        trueError = Math.max(trueError, error);
    }

    void add(LoopPoint point) {
        loop.add(point);
        if (loop.size() > MOST_LOOP_POINTS) {
            loop.remove();
        }
    }

    void add(Summary later) {
        later.loop.forEach(this::add);
        marks += later.marks;
        add(later.gateError);
        if (!later.hasSteps()) {
            return;
        }
        controls.add(later.controls);
        xi.add(later.xi);
        survival.add(later.survival);
        leakage.add(later.leakage);
        real = later.real;
        imag = later.imag;
        activity = later.activity.length > 0 ? later.activity : activity;
        millis = later.millis;
        gate = later.gate;
        step = later.step;
        steps += later.steps;
        outOfRange += later.outOfRange;
        latencyNanos = Math.max(latencyNanos, later.latencyNanos);
        errorEstimate = Math.max(errorEstimate, later.errorEstimate);
        addTrueError(later.trueError);
    }

    /** Lacks the rate, and the count of dropped frames. */
    Frame.Builder frame(double dt) {
        ComplexMatrix unitary = ComplexMatrix.of(real, imag);
        Frame.Builder frame = Frame.newBuilder()
                .setStep(step)
                .setTime(step * dt)
                .setStepCount(steps)
                .setControls(controls.message())
                .setXi(xi.message())
                .setUnitary(Messages.of(shown.block(unitary)))
                .setSurvival(survival.message())
                .setLeakage(leakage.message())
                .addAllPopulations(shown.populations(unitary))
                .addAllActivity(Messages.list(Arrays.copyOf(activity, Math.min(SHOWN_NODES, activity.length))))
                .setErrorEstimate(errorEstimate)
                .setLatency(latencyNanos * 1e-9)
                .setGate(gate.label())
                .setMarks(marks)
                .setMarkTime(gate.step() * dt)
                .setTimeMillis(millis)
                .setOutOfRange(outOfRange)
                .addAllLoop(loop);
        ComplexMatrix target = gate.target();
        if (target != null) {
            frame.setTarget(Messages.of(shown.blockOfTarget(target)))
                    .setTargetInfidelity(shown.infidelity(target, unitary));
        }
        if (gateError != null) {
            frame.setGateError(gateError);
        }
        return trueError >= 0 ? frame.setTrueError(trueError) : frame;
    }
}
