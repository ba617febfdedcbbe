package io.echogate.server;

import io.echogate.server.calls.Failures;
import io.echogate.server.calls.JobScheduler;
import io.echogate.server.calls.Meters;
import io.echogate.server.models.DeviceEndpoint;
import io.echogate.server.models.ModelCache;
import io.echogate.server.models.ModelEndpoint;
import io.echogate.server.models.ModelResolver;
import io.echogate.server.models.TwinStore;
import io.echogate.server.monitor.DashboardFeeds;
import io.echogate.server.monitor.Monitor;
import io.echogate.server.monitor.MonitorEndpoint;
import io.echogate.server.synthesis.SynthesisEndpoint;
import io.echogate.server.synthesis.SynthesisPlan;
import io.echogate.server.track.StreamPlaces;
import io.echogate.server.track.TrackEndpoint;
import io.echogate.server.transport.RequestGuard;
import io.grpc.BindableService;
import io.grpc.ServerServiceDefinition;
import java.util.List;
import java.util.stream.Stream;
import reactor.core.publisher.Sinks;

/** The parts of a server behind its transports. */
final class Services implements AutoCloseable {
    final Failures failures;
    final Monitor monitor;
    final ModelResolver resolver;
    final SynthesisEndpoint synthesis;
    final ModelEndpoint models;
    final StreamPlaces places;
    final TrackEndpoint track;
    private final TwinStore twins;
    private final JobScheduler scheduler;
    private final Sinks.One<Boolean> stopping = Sinks.one();
    private volatile boolean stopped;

    Services(ServerOptions options, Meters meters) {
        failures = new Failures(meters, options.notices);
        monitor = new Monitor(meters);
        scheduler = new JobScheduler(meters);
        twins = new TwinStore(options.home);
        ModelCache cache = new ModelCache(options.home, options.cacheBytes, options.notices, scheduler);
        resolver = new ModelResolver(twins, cache);
        synthesis = new SynthesisEndpoint(resolver, scheduler, failures);
        models = new ModelEndpoint(
                resolver,
                twins,
                cache,
                scheduler,
                failures,
                (request, follower) -> SynthesisPlan.prepare(request, resolver, follower));
        places = new StreamPlaces(resolver, monitor, meters, options.mostStreams);
        track = new TrackEndpoint(places, failures, stopping.asMono());
    }

    List<ServerServiceDefinition> definitions() {
        return Stream.of(
                        track,
                        synthesis,
                        models,
                        new DeviceEndpoint(resolver, failures),
                        new MonitorEndpoint(monitor, failures))
                .map(BindableService::bindService)
                .map(this::guarded)
                .toList();
    }

    ServerServiceDefinition guarded(ServerServiceDefinition service) {
        return RequestGuard.around(service, failures.meters());
    }

    /** Ends the open streams with their last checkpoints. */
    void beginStopping() {
        stopped = true;
        stopping.tryEmitValue(true);
    }

    boolean isStopping() {
        return stopped;
    }

    /** Streams are recorded for the dashboard from now on. */
    DashboardFeeds feeds(int grpcPort) {
        monitor.startRecording();
        return new DashboardFeeds(monitor, resolver, twins, synthesis, models, failures, stopping.asMono(), grpcPort);
    }

    @Override
    public void close() {
        scheduler.close();
        monitor.close();
    }
}
