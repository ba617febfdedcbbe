package io.echogate.client;

import com.google.protobuf.ByteString;
import io.echogate.v1.CalibrateRequest;
import io.echogate.v1.CalibrationProgress;
import io.echogate.v1.CalibrationSetup;
import io.echogate.v1.DeleteModelRequest;
import io.echogate.v1.DescribeDeviceRequest;
import io.echogate.v1.DesignExperimentsRequest;
import io.echogate.v1.DeviceChoice;
import io.echogate.v1.DeviceInfo;
import io.echogate.v1.DeviceServiceGrpc;
import io.echogate.v1.Estimates;
import io.echogate.v1.Experiment;
import io.echogate.v1.ExportModelRequest;
import io.echogate.v1.ExportModelResponse;
import io.echogate.v1.ExportRequest;
import io.echogate.v1.ExportResponse;
import io.echogate.v1.Frame;
import io.echogate.v1.GetModelRequest;
import io.echogate.v1.ImportModelRequest;
import io.echogate.v1.ListDevicesRequest;
import io.echogate.v1.ListDevicesResponse;
import io.echogate.v1.ListModelsRequest;
import io.echogate.v1.ListModelsResponse;
import io.echogate.v1.ListStreamsRequest;
import io.echogate.v1.ListStreamsResponse;
import io.echogate.v1.ModelInfo;
import io.echogate.v1.ModelServiceGrpc;
import io.echogate.v1.MonitorServiceGrpc;
import io.echogate.v1.PrepareRequest;
import io.echogate.v1.PrepareResponse;
import io.echogate.v1.ReservoirServiceGrpc;
import io.echogate.v1.SettleRequest;
import io.echogate.v1.SettleResponse;
import io.echogate.v1.StreamInfo;
import io.echogate.v1.SynthesisServiceGrpc;
import io.echogate.v1.SynthesizeManyRequest;
import io.echogate.v1.SynthesizeManyResponse;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.echogate.v1.Target;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.echogate.v1.TrackSetup;
import io.echogate.v1.ValidateRequest;
import io.echogate.v1.ValidateResponse;
import io.echogate.v1.ValidationSetup;
import io.echogate.v1.WatchRequest;
import io.echogate.wire.Packed;
import io.echogate.wire.TrackMethods;
import io.grpc.Channel;
import io.grpc.MethodDescriptor;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The Reactor client. Nothing happens until a result is subscribed to, and cancelling ends the call. Results arrive on an
 * event loop, so move blocking work away with {@code publishOn}, and a blocking source with {@code subscribeOn}. The
 * server's refusals are {@link StatusRuntimeException}s. Safe for any thread.
 */
public final class EchogateClient implements AutoCloseable {
    /** A message of experiments is closed before it passes this. A larger experiment travels alone. */
    private static final int BATCH_BYTES = 256 << 10;

    private final Calls calls;
    private final @Nullable Connection connection;
    private final Consumer<String> notices;

    private EchogateClient(Channel channel, @Nullable Connection connection, ClientOptions options) {
        calls = new Calls(channel, options.patience);
        this.connection = connection;
        notices = options.notices;
    }

    /** In plain text, to {@code host:port}. */
    public static EchogateClient connect(String target) {
        return connect(new ClientOptions(target));
    }

    public static EchogateClient connect(ClientOptions options) {
        Connection connection = new Connection(options);
        return new EchogateClient(connection.channel(), connection, options);
    }

    /** Over a channel that the caller owns and closes. */
    public static EchogateClient over(Channel channel) {
        return new EchogateClient(channel, null, new ClientOptions(""));
    }

    /** One estimate for each sample, in order. Each array holds one step or many, a row a step. */
    public Flux<Estimates> estimates(TrackSetup setup, Publisher<double[]> samples) {
        return resuming(setup, requests(samples), TrackMethods.CLIENT_OF_MESSAGES, response -> response)
                .filter(TrackResponse::hasEstimates)
                .map(TrackResponse::getEstimates);
    }

    /** The same as {@link #estimates} in plain arrays, which are faster to read than messages. */
    public Flux<EstimateArrays> estimateArrays(TrackSetup setup, Publisher<double[]> samples) {
        return resuming(setup, requests(samples), TrackMethods.CLIENT_OF_ARRAYS, Packed::rest)
                .filter(response -> response.rest().hasEstimates())
                .map(EstimateArrays::new);
    }

    private static Flux<Packed<TrackRequest>> requests(Publisher<double[]> samples) {
        return Flux.from(samples).map(values -> new Packed<>(TrackRequest.getDefaultInstance(), values));
    }

    /**
     * A Track stream that resumes by itself after a lost connection, with no gap and no duplicate. The first response has the
     * stream's info and no estimates. The requests carry no setup, and their sequence numbers are overwritten.
     */
    public Flux<TrackResponse> track(TrackSetup setup, Publisher<TrackRequest> requests) {
        return resuming(
                setup, Flux.from(requests).map(Packed::new), TrackMethods.CLIENT_OF_MESSAGES, response -> response);
    }

    private <R> Flux<R> resuming(
            TrackSetup setup,
            Flux<Packed<TrackRequest>> requests,
            MethodDescriptor<byte[], R> method,
            Function<R, TrackResponse> fields) {
        return Flux.defer(() -> new ResumingTrack(calls, setup, notices).run(requests, method, fields));
    }

    /** One Track call, exactly as the protocol has it. */
    public Flux<TrackResponse> trackOnce(Publisher<TrackRequest> requests) {
        return calls.call(ReservoirServiceGrpc.getTrackMethod(), requests);
    }

    /** The first pulse, each improvement, and a last response that says whether the target was reached. */
    public Flux<SynthesizeResponse> synthesize(SynthesizeRequest request) {
        return call(SynthesisServiceGrpc.getSynthesizeMethod(), request);
    }

    /**
     * The last response of each target's search, in order, with news of slow searches and trainings between them. The setup has no
     * target. Each list travels as one message, and is answered without waiting for the next. A server from before this method
     * answers {@code UNIMPLEMENTED}.
     */
    public Flux<SynthesizeManyResponse> synthesizeMany(
            SynthesizeRequest setup, Publisher<? extends List<Target>> targets) {
        return calls.call(
                SynthesisServiceGrpc.getSynthesizeManyMethod(),
                Flux.from(targets)
                        .map(some -> SynthesizeManyRequest.newBuilder()
                                .addAllTargets(some)
                                .build())
                        .startWith(SynthesizeManyRequest.newBuilder()
                                .setSetup(setup)
                                .build()));
    }

    /** The files of finished pulses in one format, such as a controller's. */
    public Mono<ExportResponse> export(ExportRequest request) {
        return call(SynthesisServiceGrpc.getExportMethod(), request).single();
    }

    /** The progress of any training that a later request would wait for. */
    public Flux<PrepareResponse> prepare(PrepareRequest request) {
        return call(ModelServiceGrpc.getPrepareMethod(), request);
    }

    /** The experiments to play for a calibration, without counts. */
    public Flux<Experiment> experiments(DesignExperimentsRequest request) {
        return call(ModelServiceGrpc.getDesignExperimentsMethod(), request);
    }

    /** Fits a twin to counts, and stores it on the server. */
    public Mono<ModelInfo> calibrate(CalibrationSetup setup, Iterable<Experiment> experiments) {
        return calls.call(ModelServiceGrpc.getCalibrateMethod(), calibration(setup, experiments))
                .single();
    }

    /** The same with the fraction done. The last message has the twin. */
    public Flux<CalibrationProgress> calibrateWithProgress(CalibrationSetup setup, Iterable<Experiment> experiments) {
        return calls.call(ModelServiceGrpc.getCalibrateWithProgressMethod(), calibration(setup, experiments));
    }

    private static Flux<CalibrateRequest> calibration(CalibrationSetup setup, Iterable<Experiment> experiments) {
        return batches(experiments)
                .map(some ->
                        CalibrateRequest.newBuilder().addAllExperiments(some).build())
                .startWith(CalibrateRequest.newBuilder().setSetup(setup).build());
    }

    /** A twin's prediction for each experiment, in order, and last a summary of how they fit the counts. */
    public Flux<ValidateResponse> validate(ValidationSetup setup, Iterable<Experiment> experiments) {
        return calls.call(
                ModelServiceGrpc.getValidateMethod(),
                batches(experiments)
                        .map(some -> ValidateRequest.newBuilder()
                                .addAllExperiments(some)
                                .build())
                        .startWith(ValidateRequest.newBuilder().setSetup(setup).build()));
    }

    private static Flux<List<Experiment>> batches(Iterable<Experiment> experiments) {
        return Flux.defer(() -> {
            AtomicLong bytes = new AtomicLong();
            return Flux.fromIterable(experiments)
                    .bufferUntil(
                            next -> {
                                boolean full = bytes.addAndGet(next.getSerializedSize()) > BATCH_BYTES;
                                if (full) {
                                    bytes.set(next.getSerializedSize());
                                }
                                return full;
                            },
                            true)
                    .filter(some -> !some.isEmpty());
        });
    }

    /** The gate of a pulse that is played among others, with the lines' ring-down. */
    public Mono<SettleResponse> settle(SettleRequest request) {
        return call(ModelServiceGrpc.getSettleMethod(), request).single();
    }

    public Mono<List<DeviceInfo>> devices() {
        return call(DeviceServiceGrpc.getListDevicesMethod(), ListDevicesRequest.getDefaultInstance())
                .single()
                .map(ListDevicesResponse::getDevicesList);
    }

    /** The device that a request with this choice and this model, which may be empty, would get. */
    public Mono<DeviceInfo> describe(DeviceChoice device, String model) {
        return describe(DescribeDeviceRequest.newBuilder()
                .setDevice(device)
                .setModel(model)
                .build());
    }

    /** The same with every option of the request. */
    public Mono<DeviceInfo> describe(DescribeDeviceRequest request) {
        return call(DeviceServiceGrpc.getDescribeDeviceMethod(), request).single();
    }

    public Mono<List<ModelInfo>> models() {
        return call(ModelServiceGrpc.getListModelsMethod(), ListModelsRequest.getDefaultInstance())
                .single()
                .map(ListModelsResponse::getModelsList);
    }

    public Mono<ModelInfo> model(String name) {
        return call(
                        ModelServiceGrpc.getGetModelMethod(),
                        GetModelRequest.newBuilder().setName(name).build())
                .single();
    }

    public Mono<ByteString> exportModel(String name) {
        return call(
                        ModelServiceGrpc.getExportModelMethod(),
                        ExportModelRequest.newBuilder().setName(name).build())
                .single()
                .map(ExportModelResponse::getFile);
    }

    public Mono<ModelInfo> importModel(String name, ByteString file, boolean replace) {
        return call(
                        ModelServiceGrpc.getImportModelMethod(),
                        ImportModelRequest.newBuilder()
                                .setName(name)
                                .setFile(file)
                                .setReplace(replace)
                                .build())
                .single();
    }

    public Mono<Void> deleteModel(String name) {
        return call(
                        ModelServiceGrpc.getDeleteModelMethod(),
                        DeleteModelRequest.newBuilder().setName(name).build())
                .then();
    }

    public Mono<List<StreamInfo>> streams() {
        return call(MonitorServiceGrpc.getListStreamsMethod(), ListStreamsRequest.getDefaultInstance())
                .single()
                .map(ListStreamsResponse::getStreamsList);
    }

    /** Frames of a live stream, until it ends. */
    public Flux<Frame> watch(long streamId, double framesASecond) {
        return call(
                MonitorServiceGrpc.getWatchMethod(),
                WatchRequest.newBuilder()
                        .setStreamId(streamId)
                        .setRate(framesASecond)
                        .build());
    }

    private <Q, R> Flux<R> call(MethodDescriptor<Q, R> method, Q request) {
        return calls.call(method, Mono.just(request));
    }

    /** Closes a connection that this client made. Its open calls end with {@code CANCELLED}. */
    @Override
    public void close() {
        if (connection != null) {
            connection.close();
        }
    }
}
