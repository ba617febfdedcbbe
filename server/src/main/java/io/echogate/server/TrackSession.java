package io.echogate.server;

import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.forward.ForwardModel;
import io.echogate.core.forward.Tracker;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import io.echogate.formats.Messages;
import io.echogate.v1.Checkpoint;
import io.echogate.v1.Mark;
import io.echogate.v1.Matrix;
import io.echogate.v1.Samples;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.v1.TrackSetup;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** One Track stream. Its methods run one after another, on an event loop or, for large batches, on a worker. */
final class TrackSession {
    /** Batches of up to about this many multiply-adds are served on the event loop. */
    private static final int INLINE_WORK = 200_000;

    private final Device device;
    private final Tracker tracker;
    private final String digest;
    private final long noiseSeed;
    private final LiveStream live;
    private final Meters meters;
    private final EstimateBatch batch;
    private final int inlineRows;
    private double[] samples = {};
    private @Nullable TrackInfo unsentInfo;
    private long sequence;

    TrackSession(Library.Choice choice, Library.Loaded loaded, TrackSetup setup, long id, Meters meters) {
        this.meters = meters;
        device = choice.device();
        digest = loaded.digest();
        Checkpoints.State resumed = setup.getResume().isEmpty() ? null : Checkpoints.read(setup.getResume(), digest);
        noiseSeed = resumed == null ? setup.getNoiseSeed() : resumed.noiseSeed();
        ForwardModel model = loaded.model().withDevice(device);
        tracker = new Tracker(model, noiseSeed);
        if (resumed != null) {
            tracker.restore(resumed.snapshot());
        }
        batch = new EstimateBatch(device.dimension());
        inlineRows = Math.max(
                1,
                Math.min(
                        batch.mostRows(),
                        INLINE_WORK
                                / (model.reservoir().features()
                                        * model.readout().outputs())));
        live = new LiveStream(id, Limit.checkLabel("name", setup.getName()), choice.model(), device);
        unsentInfo = TrackInfo.newBuilder()
                .setStreamId(id)
                .setModel(ModelInfos.of(choice.model(), model, digest))
                .setKernel(Kernels.active().description())
                .setPipelineDelay(model.hardware().delay())
                .build();
    }

    LiveStream live() {
        return live;
    }

    /** The encoded responses to one request. */
    Publisher<byte[]> answer(TrackRequest request) {
        int channels = device.channels();
        Samples values = request.getSamples();
        if (values.getValuesCount() % channels != 0) {
            throw atNextStep(Text.count(values.getValuesCount(), "value") + ", but " + device.describeChannels());
        }
        if (request.hasMark()) {
            Mark mark = request.getMark();
            live.marked(Limit.checkLabel("mark.label", mark.getLabel()));
            tracker.mark(
                    mark.hasPropagator()
                            ? propagator("mark.propagator", mark.getPropagator())
                            : ComplexMatrix.identity(device.dimension()));
        }
        if (request.hasLoop()) {
            live.add(request.getLoop());
        }
        int rows = values.getValuesCount() / channels;
        int finite = 0;
        while (finite < values.getValuesCount() && Double.isFinite(values.getValues(finite))) {
            finite++;
        }
        int good = finite / channels;
        if (good == rows && rows <= inlineRows) {
            byte[] response = run(request, 0, rows, true);
            return response.length == 0 ? Mono.empty() : Mono.just(response);
        }
        int most = batch.mostRows();
        Flux<byte[]> responses = Flux.range(0, (good + most - 1) / most)
                .map(part -> run(
                        request,
                        part * most,
                        Math.min(most, good - part * most),
                        (part + 1) * most >= rows && good == rows))
                .subscribeOn(Schedulers.parallel());
        int bad = finite;
        return good == rows
                ? responses
                : responses.concatWith(Mono.error(
                        () -> atNextStep("channel " + device.channelNames().get(bad % channels) + " is "
                                + values.getValues(bad) + ", but samples must be finite")));
    }

    private byte[] run(TrackRequest request, int firstRow, int rows, boolean last) {
        long start = System.nanoTime();
        int channels = device.channels();
        if (samples.length < rows * channels) {
            samples = new double[rows * channels];
        }
        Samples values = request.getSamples();
        for (int i = 0; i < rows * channels; i++) {
            samples[i] = values.getValues(firstRow * channels + i);
        }
        batch.fill(tracker, samples, rows);
        sequence = last ? request.getSequence() : sequence;
        boolean checkpoint = last && request.getCheckpoint();
        if (rows == 0 && !checkpoint && !request.hasSetup()) {
            return new byte[0];
        }
        byte[] response = batch.encode(others(checkpoint));
        long nanos = System.nanoTime() - start;
        meters.tracked(rows, batch.rest.getOutOfRangeCount(), nanos);
        live.record(tracker, samples, batch, nanos, last && request.hasReference() ? request.getReference() : null);
        return response;
    }

    private TrackResponse others(boolean checkpoint) {
        if (unsentInfo == null && !checkpoint) {
            return TrackResponse.getDefaultInstance();
        }
        TrackResponse.Builder response = TrackResponse.newBuilder();
        if (unsentInfo != null) {
            response.setInfo(unsentInfo);
            unsentInfo = null;
        }
        if (checkpoint) {
            response.setCheckpoint(Checkpoint.newBuilder()
                    .setStep(tracker.steps())
                    .setSequence(sequence)
                    .setState(Checkpoints.write(new Checkpoints.State(digest, noiseSeed, tracker.snapshot()))));
        }
        return response.build();
    }

    /** A checkpoint after every request so far. */
    byte[] lastCheckpoint() {
        return others(true).toByteArray();
    }

    private ComplexMatrix propagator(String field, Matrix message) {
        try {
            ComplexMatrix matrix = Messages.matrix(message);
            if (matrix.size() != device.dimension()) {
                throw new InvalidInputException("has dimension " + matrix.size() + ", but device " + device.name()
                        + " has " + device.dimension());
            }
            return Gates.project(matrix).unitary();
        } catch (InvalidInputException e) {
            throw atNextStep(field + ": " + e.getMessage());
        }
    }

    InvalidInputException atNextStep(String cause) {
        return new InvalidInputException(cause).at("step " + (tracker.steps() + 1));
    }
}
