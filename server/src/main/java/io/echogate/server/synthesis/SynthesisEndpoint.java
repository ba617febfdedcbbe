package io.echogate.server.synthesis;

import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.server.calls.Failures;
import io.echogate.server.calls.JobScheduler;
import io.echogate.server.models.ModelResolver;
import io.echogate.v1.ExportRequest;
import io.echogate.v1.ExportResponse;
import io.echogate.v1.SynthesisServiceGrpc;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CancellationException;
import reactor.core.publisher.BufferOverflowStrategy;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;

/** SynthesisService. */
public final class SynthesisEndpoint extends SynthesisServiceGrpc.SynthesisServiceImplBase {
    private static final int BACKLOG = 64;

    private final ModelResolver resolver;
    private final JobScheduler scheduler;
    private final Failures failures;
    private final IdleTraining idle;

    public SynthesisEndpoint(ModelResolver resolver, JobScheduler scheduler, Failures failures) {
        this.resolver = resolver;
        this.scheduler = scheduler;
        this.failures = failures;
        scheduler.deferTo(failures.meters());
        idle = new IdleTraining(resolver.atlases(), scheduler);
    }

    @Override
    public void synthesize(SynthesizeRequest request, StreamObserver<SynthesizeResponse> observer) {
        failures.respond(
                SynthesisPlan.of(request, resolver, ModelResolver.UNFOLLOWED).flatMapMany(this::run), observer);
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
        long start = System.nanoTime();
        plan.wantedAtlas().ifPresent(family -> idle.wish(plan.choice().known(), family));
        Synthesizer.Listener listener = new Synthesizer.Listener() {
            private boolean first = true;

            @Override
            public void improved(Iterate iterate) {
                SynthesizeResponse.Builder response = plan.response(iterate);
                if (first) {
                    response.addAllNotices(plan.notices())
                            .addAllWarnings(plan.choice().warnings());
                }
                first = false;
                sink.next(response.build());
            }

            @Override
            public void pause() {
                turn.pause();
            }

            @Override
            public long nanoTime() {
                return turn.nanoTime();
            }
        };
        try {
            Synthesizer synthesizer = plan.choice().known().synthesizer();
            Outcome found = synthesizer.run(plan.goal(), plan.models(), listener);
            Outcome outcome =
                    plan.budgeted() ? synthesizer.withBudget(found, plan.goal(), plan.models(), turn::pause) : found;
            failures.meters()
                    .synthesized(
                            outcome.reached() ? "reached" : "unreached",
                            outcome.best().iterations(),
                            System.nanoTime() - start);
            return plan.last(outcome);
        } catch (CancellationException e) {
            failures.meters().synthesized("cancelled", 0, System.nanoTime() - start);
            throw e;
        }
    }
}
