package io.echogate.server.monitor;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.track.Estimator;
import io.echogate.core.track.Trajectory;
import io.echogate.v1.GateError;
import io.echogate.v1.LoopPoint;
import io.echogate.v1.ModelInfo;
import io.echogate.v1.StreamInfo;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a stream leaves its summary for the monitor. A watcher holds the lock for a swap at most, so none can stall the stream. */
public final class LiveStream {
    /** The first steps get a summary each, so that a short run can be read however fast it was sent. */
    private static final int SINGLE_STEPS = 2000;

    private final StreamInfo info;
    private final Device device;
    private final ShownLevels shown;
    private final Deque<LoopPoint> loopHistory = new ArrayDeque<>();
    private Summary pending;
    private List<Summary> closed = new ArrayList<>();
    private final GateEnds gateEnds;
    private MarkedGate gate = MarkedGate.NONE;
    private int singleStepsLeft;
    private long loopPoints;
    private volatile long steps;
    private volatile boolean watched;
    private volatile boolean ended;

    public LiveStream(long id, String name, ModelInfo model, Device device, int pipelineDelay) {
        this.device = device;
        gateEnds = new GateEnds(device, pipelineDelay);
        // Until it is taken, a summary holds the whole propagator.
        singleStepsLeft = Math.min(SINGLE_STEPS, SINGLE_STEPS * 100 / (device.dimension() * device.dimension()));
        shown = new ShownLevels(device);
        info = StreamInfo.newBuilder()
                .setId(id)
                .setName(name)
                .setDevice(device.name())
                .setModel(model.getName())
                .addAllWarnings(model.getWarningsList())
                .addAllChannels(device.channelNames())
                .setDimension(device.dimension())
                .setPhysical(device.physical())
                .setIntegrated(model.getKind() == ModelInfo.Kind.KIND_INTEGRATOR)
                .setLearnedLines(model.hasFit())
                .addAllLabels(shown.labels())
                .addAllShown(shown.states())
                .build();
        pending = newSummary();
    }

    long id() {
        return info.getId();
    }

    Summary newSummary() {
        return new Summary(device.channels(), shown);
    }

    Device device() {
        return device;
    }

    StreamInfo info() {
        return info.toBuilder().setSteps(steps).build();
    }

    void end() {
        ended = true;
    }

    boolean hasEnded() {
        return ended;
    }

    public boolean isWatched() {
        return watched;
    }

    void setWatched(boolean value) {
        watched = value;
    }

    /** Comes before the tracker takes the mark. The target is the gate that the label names. */
    public void marked(Estimator tracker, String label) {
        marked(tracker, label, watched ? gateEnds.named(label) : null, 0);
    }

    /** The same with a given target, if any, and a length in samples that is 0 if it is not known. */
    public void marked(Estimator tracker, String label, @Nullable ComplexMatrix target, long length) {
        boolean afterSamples = tracker.steps() > gate.step();
        gate = new MarkedGate(label, tracker.steps(), target);
        GateError before = gateEnds.begin(gate, length, tracker, afterSamples);
        if (!watched) {
            return;
        }
        synchronized (this) {
            pending.add(before);
            // A reset then falls between two summaries, unless gates come faster than those are taken.
            if (closed.isEmpty() && pending.hasSteps()) {
                closePending();
            }
            pending.addMark();
        }
    }

    /** Takes in rows that the tracker has just run. The truth is the propagator after them, where the client gave it. */
    public void record(
            Estimator tracker,
            double[] samples,
            int at,
            Trajectory estimates,
            int rows,
            long nanos,
            @Nullable ComplexMatrix truth) {
        long last = tracker.steps();
        steps = last;
        if (!watched || rows == 0) {
            while (gateEnds.nextEnd() <= last) {
                gateEnds.skip();
            }
            return;
        }
        Summary.Batch batch = new Summary.Batch(samples, at, estimates, last - rows, nanos);
        double trueError = truth == null ? -1 : Fidelity.infidelity(truth, tracker.unitary());
        double[] activity = tracker.activity();
        synchronized (this) {
            for (int from = 0, to; from < rows; from = to) {
                boolean single = singleStepsLeft > 0;
                to = single ? from + 1 : rows;
                pending.add(batch, from, to, gate);
                while (gateEnds.nextEnd() <= batch.stepsBefore() + to) {
                    long end = gateEnds.nextEnd();
                    pending.add(gateEnds.end(
                            batch.unitary((int) (end - batch.stepsBefore() - 1)), end == last ? truth : null));
                }
                if (to == rows) {
                    pending.setActivity(activity);
                    pending.addTrueError(trueError);
                }
                if (single) {
                    singleStepsLeft--;
                    closePending();
                }
            }
        }
    }

    private void closePending() {
        closed.add(pending);
        pending = newSummary();
    }

    public synchronized void add(LoopPoint point) {
        loopPoints++;
        loopHistory.add(point);
        if (loopHistory.size() > Summary.MOST_LOOP_POINTS) {
            loopHistory.remove();
        }
        pending.add(point);
    }

    /** What happened since the last call, in order. */
    synchronized List<Summary> take() {
        closePending();
        List<Summary> taken = closed;
        closed = new ArrayList<>();
        return taken;
    }

    synchronized long loopPoints() {
        return loopPoints;
    }

    synchronized List<LoopPoint> loopHistory() {
        return List.copyOf(loopHistory);
    }
}
