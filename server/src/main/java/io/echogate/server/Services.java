package io.echogate.server;

import io.grpc.BindableService;
import io.grpc.ServerServiceDefinition;
import java.util.List;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** The parts of a server behind its transports. */
final class Services implements AutoCloseable {
    final Failures failures;
    final Monitor monitor;
    final Library library;
    final SynthesisEndpoint synthesis;
    final ModelEndpoint models;
    private final Workshop workshop;
    private final TrackEndpoint track;
    private final Sinks.One<Boolean> stopping = Sinks.one();
    private volatile boolean stopped;

    Services(ServerOptions options, Meters meters) {
        failures = new Failures(meters, options.notices);
        monitor = new Monitor(meters);
        workshop = new Workshop(meters);
        TwinStore twins = new TwinStore(options.home);
        ModelCache cache = new ModelCache(options, workshop);
        library = new Library(twins, cache);
        synthesis = new SynthesisEndpoint(library, workshop, failures);
        models = new ModelEndpoint(library, twins, cache, workshop, failures);
        track = new TrackEndpoint(library, monitor, failures, stopping.asMono(), options.mostStreams);
    }

    List<ServerServiceDefinition> definitions() {
        return Stream.of(
                        track,
                        synthesis,
                        models,
                        new DeviceEndpoint(library, failures),
                        new MonitorEndpoint(monitor, failures))
                .map(BindableService::bindService)
                .toList();
    }

    /** Ends the open streams with their last checkpoints. */
    void beginStopping() {
        stopped = true;
        stopping.tryEmitValue(true);
    }

    boolean isStopping() {
        return stopped;
    }

    Mono<Boolean> stopping() {
        return stopping.asMono();
    }

    @Override
    public void close() {
        workshop.close();
        monitor.close();
    }
}
