package io.echogate.server.synthesis;

import io.echogate.bridge.ServerBridge;
import io.echogate.server.calls.Failures;
import io.echogate.server.calls.JobScheduler;
import io.echogate.server.models.ModelResolver;
import io.echogate.v1.ExportRequest;
import io.echogate.v1.ExportResponse;
import io.echogate.v1.SynthesisServiceGrpc;
import io.echogate.v1.SynthesizeManyRequest;
import io.echogate.v1.SynthesizeManyResponse;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.publisher.BufferOverflowStrategy;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;

/** SynthesisService. */
public final class SynthesisEndpoint extends SynthesisServiceGrpc.SynthesisServiceImplBase {
    private static final int BACKLOG = 64;

    private final ModelResolver resolver;
    private final JobScheduler scheduler;
    private final Failures failures;
    private final Searches searches;

    public SynthesisEndpoint(ModelResolver resolver, JobScheduler scheduler, Failures failures) {
        this.resolver = resolver;
        this.scheduler = scheduler;
        this.failures = failures;
        scheduler.deferTo(failures.meters());
        searches = new Searches(new IdleTraining(resolver.atlases(), scheduler), failures.meters());
    }

    @Override
    public void synthesize(SynthesizeRequest request, StreamObserver<SynthesizeResponse> observer) {
        failures.respond(
                SynthesisPlan.of(request, resolver, ModelResolver.UNFOLLOWED).flatMapMany(this::run), observer);
    }

    @Override
    public StreamObserver<SynthesizeManyRequest> synthesizeMany(StreamObserver<SynthesizeManyResponse> observer) {
        return ServerBridge.exchange(
                requests -> Flux.<SynthesizeManyResponse>create(
                                sink -> new TargetStream(resolver, searches, scheduler.new Team(), sink).read(requests))
                        .onErrorMap(failures::toStatus),
                observer);
    }

    @Override
    public void export(ExportRequest request, StreamObserver<ExportResponse> observer) {
        failures.respond(
                resolver.choose(request.getDevice(), request.getModel())
                        .flatMap(choice -> Failures.offLoop(() -> Exports.answer(request, choice.device()))),
                observer);
    }

    public Flux<SynthesizeResponse> run(SynthesisPlan plan) {
        return Flux.<SynthesizeResponse>create(
                        sink -> sink.onDispose(scheduler
                                .synthesize(turn -> search(plan, turn, sink))
                                .subscribe(last -> sink.next(last).complete(), sink::error)),
                        FluxSink.OverflowStrategy.IGNORE)
                .onBackpressureBuffer(BACKLOG, BufferOverflowStrategy.DROP_OLDEST);
    }

    private SynthesizeResponse search(SynthesisPlan plan, JobScheduler.Turn turn, FluxSink<SynthesizeResponse> sink) {
        searches.wishForAtlas(plan);
        AtomicBoolean first = new AtomicBoolean(true);
        return searches.run(
                plan,
                turn,
                iterate -> {
                    SynthesizeResponse.Builder response = plan.response(iterate);
                    if (first.getAndSet(false)) {
                        response.addAllNotices(plan.notices())
                                .addAllWarnings(plan.choice().warnings());
                    }
                    sink.next(response.build());
                },
                () -> {});
    }
}
