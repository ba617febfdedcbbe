package example;

import io.echogate.client.EchogateClient;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.Target;
import io.echogate.v1.TrackSetup;
import reactor.core.publisher.Mono;

/** Synthesizes a gate, and streams its pulse through Track. */
public final class TrackAGate {
    private TrackAGate() {}

    public static void main(String[] arguments) {
        try (EchogateClient client = EchogateClient.connect(arguments.length > 0 ? arguments[0] : "localhost:50051")) {
            SynthesizeRequest request = SynthesizeRequest.newBuilder()
                    .setTarget(Target.newBuilder().setGate("h"))
                    .build();
            Mono<double[]> samples = client.synthesize(request)
                    .last()
                    .map(best -> best.getPulse().getSamplesList().stream()
                            .mapToDouble(Double::doubleValue)
                            .toArray());
            client.estimates(TrackSetup.getDefaultInstance(), samples)
                    .doOnNext(estimates -> System.out.println("tracked " + estimates.getStepCount() + " steps"))
                    .blockLast();
        }
    }
}
