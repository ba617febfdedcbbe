package io.echogate.server.track;

import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import io.echogate.core.track.Estimator;
import io.echogate.core.track.Trajectory;
import io.echogate.formats.Messages;
import io.echogate.server.calls.Limit;
import io.echogate.server.calls.Meters;
import io.echogate.server.models.Checkpoints;
import io.echogate.server.models.ModelResolver;
import io.echogate.server.models.StreamModel;
import io.echogate.server.monitor.LiveStream;
import io.echogate.v1.Checkpoint;
import io.echogate.v1.Mark;
import io.echogate.v1.MarkTarget;
import io.echogate.v1.Matrix;
import io.echogate.v1.ModelInfo;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackSetup;
import org.jspecify.annotations.Nullable;

/** What a Track stream means, whichever transport carries it. It belongs to one thread at a time. */
public final class TrackedStream {
    private final Device device;
    private final Estimator tracker;
    private final String digest;
    private final int version;
    private final long noiseSeed;
    private final LiveStream live;
    private final Meters meters;
    private final TrackInfo info;

    public TrackedStream(ModelResolver.Choice choice, StreamModel model, TrackSetup setup, long id, Meters meters) {
        this.meters = meters;
        device = choice.device();
        digest = model.digest();
        version = model.version();
        Checkpoints.State resumed = setup.getResume().isEmpty() ? null : Checkpoints.read(setup.getResume(), digest);
        noiseSeed = resumed == null ? setup.getNoiseSeed() : resumed.noiseSeed();
        tracker = model.start(device, noiseSeed);
        if (resumed != null) {
            tracker.restore(resumed.snapshot());
        }
        ModelInfo described = model.info(choice.model()).toBuilder()
                .addAllWarnings(choice.warnings())
                .build();
        live = new LiveStream(id, Limit.checkLabel("name", setup.getName()), described, device, model.delay());
        info = TrackInfo.newBuilder()
                .setStreamId(id)
                .setModel(described)
                .setKernel(Kernels.active().description())
                .setPipelineDelay(model.delay())
                .build();
    }

    public Device device() {
        return device;
    }

    public Estimator tracker() {
        return tracker;
    }

    public LiveStream live() {
        return live;
    }

    public TrackInfo info() {
        return info;
    }

    /** The steps that this many values make. */
    public int rows(int values) {
        if (values % device.channels() != 0) {
            throw atNextStep(Text.count(values, "value") + ", but " + device.describeChannels());
        }
        return values / device.channels();
    }

    /** Applies the parts of a request that come before its samples. */
    public void begin(TrackRequest request) {
        if (request.hasMark()) {
            mark(request.getMark());
        }
        if (request.hasLoop()) {
            live.add(request.getLoop());
        }
    }

    public void mark(Mark mark) {
        announce(mark);
        tracker.mark(
                mark.hasPropagator()
                        ? unitary("mark.propagator", mark.getPropagator(), device.dimension(), "")
                        : ComplexMatrix.identity(device.dimension()));
    }

    private void announce(Mark mark) {
        String label = Limit.checkLabel("mark.label", mark.getLabel());
        if (!mark.hasTarget()) {
            live.marked(tracker, label);
            return;
        }
        MarkTarget target = mark.getTarget();
        if (target.getSteps() < 0) {
            throw atNextStep("mark.target.steps: " + target.getSteps() + " is negative");
        }
        live.marked(
                tracker,
                label,
                target.hasGate()
                        ? unitary("mark.target.gate", target.getGate(), device.levels(), " computational levels")
                        : null,
                target.getSteps());
    }

    /** How many of the first values are finite, with none before them that is not. */
    public static int finite(double[] values, int count) {
        int finite = 0;
        while (finite < count && Double.isFinite(values[finite])) {
            finite++;
        }
        return finite;
    }

    /** The error for a value that is not finite, once the rows before it have run. */
    public InvalidInputException notFinite(double[] values, int bad) {
        return atNextStep("channel " + device.channelNames().get(bad % device.channels()) + " is " + values[bad]
                + ", but samples must be finite");
    }

    /** A request's reference, if anyone watches. One that is no matrix of the device's size is left out, as it changes no estimate. */
    public @Nullable ComplexMatrix reference(TrackRequest request) {
        if (!live.isWatched() || request.getReference().getRealCount() != device.dimension() * device.dimension()) {
            return null;
        }
        try {
            return Messages.matrix(request.getReference());
        } catch (InvalidInputException e) {
            return null;
        }
    }

    /** Tells the metrics and the watchers of rows that have just run, the first from {@code samples[at]}. */
    public void report(
            double[] samples,
            int at,
            Trajectory estimates,
            int rows,
            int outOfRange,
            long nanos,
            @Nullable ComplexMatrix reference) {
        meters.tracked(rows, outOfRange, nanos);
        live.record(tracker, samples, at, estimates, rows, nanos, reference);
    }

    /** The state now, after the request with this number. */
    public Checkpoint checkpoint(long sequence) {
        return Checkpoint.newBuilder()
                .setStep(tracker.steps())
                .setSequence(sequence)
                .setState(Checkpoints.write(new Checkpoints.State(version, digest, noiseSeed, tracker.snapshot())))
                .build();
    }

    private ComplexMatrix unitary(String field, Matrix message, int size, String counted) {
        try {
            ComplexMatrix matrix = Messages.matrix(message);
            if (matrix.size() != size) {
                throw new InvalidInputException(
                        "has dimension " + matrix.size() + ", but device " + device.name() + " has " + size + counted);
            }
            return Gates.project(matrix).unitary();
        } catch (InvalidInputException e) {
            throw atNextStep(field + ": " + e.getMessage());
        }
    }

    public InvalidInputException lateSetup() {
        return atNextStep("a setup is allowed only in the first message");
    }

    public InvalidInputException atNextStep(String cause) {
        return new InvalidInputException(cause).at("step " + (tracker.steps() + 1));
    }
}
