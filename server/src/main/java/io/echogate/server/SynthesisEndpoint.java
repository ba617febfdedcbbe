package io.echogate.server;

import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.v1.SynthesisServiceGrpc;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.SynthesizeResponse;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.CancellationException;
import reactor.core.publisher.BufferOverflowStrategy;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;

/** SynthesisService. */
final class SynthesisEndpoint extends SynthesisServiceGrpc.SynthesisServiceImplBase {
    private static final int BACKLOG = 64;

    private final Library library;
    private final Workshop workshop;
    private final Failures failures;

    SynthesisEndpoint(Library library, Workshop workshop, Failures failures) {
        this.library = library;
        this.workshop = workshop;
        this.failures = failures;
    }

    @Override
    public void synthesize(SynthesizeRequest request, StreamObserver<SynthesizeResponse> observer) {
        failures.respond(SynthesisPlan.of(request, library, Library.UNFOLLOWED).flatMapMany(this::run), observer);
    }

    Flux<SynthesizeResponse> run(SynthesisPlan plan) {
        return Flux.<SynthesizeResponse>create(
                        sink -> sink.onDispose(workshop.synthesize(turn -> search(plan, turn, sink))
                                .subscribe(last -> sink.next(last).complete(), sink::error)),
                        FluxSink.OverflowStrategy.IGNORE)
                .onBackpressureBuffer(BACKLOG, BufferOverflowStrategy.DROP_OLDEST);
    }

    private SynthesizeResponse search(SynthesisPlan plan, Workshop.Turn turn, FluxSink<SynthesizeResponse> sink) {
        long start = System.nanoTime();
        Synthesizer.Listener listener = new Synthesizer.Listener() {
            private List<String> unsent = plan.notices();

            @Override
            public void improved(Iterate iterate) {
                sink.next(plan.response(iterate).addAllNotices(unsent).build());
                unsent = List.of();
            }

            @Override
            public void pause() {
                turn.pause();
            }
        };
        try {
            Outcome outcome = plan.choice().known().synthesizer().run(plan.goal(), plan.models(), listener);
            failures.meters()
                    .synthesized(
                            outcome.reached() ? "reached" : "unreached",
                            outcome.best().iterations(),
                            System.nanoTime() - start);
            return plan.response(outcome.best())
                    .setDone(true)
                    .setReached(outcome.reached())
                    .setCause(outcome.cause())
                    .addAllNotices(plan.notices())
                    .build();
        } catch (CancellationException e) {
            failures.meters().synthesized("cancelled", 0, System.nanoTime() - start);
            throw e;
        }
    }
}
