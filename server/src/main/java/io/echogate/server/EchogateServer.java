package io.echogate.server;

import io.echogate.core.input.InvalidInputException;
import io.echogate.server.access.Access;
import io.echogate.server.access.CallAdmission;
import io.echogate.server.access.SiteGuard;
import io.echogate.server.calls.Limit;
import io.echogate.server.calls.Meters;
import io.echogate.server.monitor.PrometheusMeters;
import io.echogate.server.monitor.WebServer;
import io.echogate.server.shm.SharedMemoryServer;
import io.echogate.server.transport.ConnectionWatch;
import io.echogate.server.transport.LazyGzip;
import io.grpc.BindableService;
import io.grpc.DecompressorRegistry;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A running server on TCP, and on shared memory if the options ask for it. */
public final class EchogateServer implements AutoCloseable {
    /** What a stream whose reader has stopped can leave in the server's memory. */
    private static final int FLOW_WINDOW_BYTES = 256 << 10;
    /** The part of the grace period that is kept for closing connections. */
    private static final Duration CLOSING = Duration.ofMillis(300);

    private final Duration grace;
    private final Services services;
    private final CallAdmission admission;
    private final HealthStatusManager health = new HealthStatusManager();
    private final EventLoopGroup loops;
    private final Server grpc;
    private @Nullable WebServer web;
    private @Nullable SharedMemoryServer shared;

    /** Starts listening. Throws {@link IllegalArgumentException} for options that cannot work. */
    public EchogateServer(ServerOptions options) throws IOException {
        Access access = new Access(options.access());
        grace = options.grace;
        PrometheusMeters meters = options.httpPort == null ? null : new PrometheusMeters();
        services = new Services(options, meters == null ? Meters.NONE : meters);
        admission = new CallAdmission(access, services.failures.meters());
        NettyServerBuilder builder = NettyServerBuilder.forAddress(access.socket(options.port))
                .directExecutor()
                .intercept(admission)
                .maxInboundMessageSize(Limit.MESSAGE_BYTES)
                .flowControlWindow(FLOW_WINDOW_BYTES)
                .maxConcurrentCallsPerConnection(options.mostStreams + 1024)
                .protocolNegotiator(ConnectionWatch.negotiator(access.tls(GrpcSslContexts::configure), options.ping))
                .decompressorRegistry(DecompressorRegistry.getDefaultInstance().with(new LazyGzip(), true))
                // The connection's watch sends the pings.
                .keepAliveTime(Long.MAX_VALUE, TimeUnit.NANOSECONDS)
                // Clients may ping once a second, and their timers are not exact.
                .permitKeepAliveTime(500, TimeUnit.MILLISECONDS)
                .permitKeepAliveWithoutCalls(true);
        Stream.of(health.getHealthService(), ProtoReflectionServiceV1.newInstance(), olderReflection())
                .forEach(standard -> builder.addService(services.guarded(standard.bindService())));
        for (ServerServiceDefinition service : services.definitions()) {
            builder.addService(service);
            health.setStatus(service.getServiceDescriptor().getName(), HealthCheckResponse.ServingStatus.SERVING);
        }
        loops = new MultiThreadIoEventLoopGroup(
                Runtime.getRuntime().availableProcessors(),
                new DefaultThreadFactory("echogate-io", true),
                NioIoHandler.newFactory());
        grpc = builder.bossEventLoopGroup(loops)
                .workerEventLoopGroup(loops)
                .channelType(NioServerSocketChannel.class)
                .build();
        try {
            // Before the port opens, so that no client is told that there is none.
            if (options.sharedMemory != null) {
                shared = new SharedMemoryServer(options.sharedMemory, services.places, access, services.failures);
                services.track.announce(shared.wayIn());
            }
        } catch (InvalidInputException e) {
            release();
            throw e;
        }
        try {
            grpc.start();
        } catch (IOException e) {
            release();
            throw access.cannotListen("gRPC", options.port, e);
        }
        try {
            web = options.httpPort == null || meters == null
                    ? null
                    : new WebServer(
                            options.httpPort,
                            access,
                            new SiteGuard(options.access()),
                            services.feeds(grpc.getPort()),
                            meters,
                            services::isStopping);
        } catch (IOException | InvalidInputException e) {
            release();
            throw e;
        }
        if (shared != null) {
            shared.start();
        }
    }

    /** Many tools still speak only the v1alpha protocol. */
    @SuppressWarnings("deprecation")
    private static BindableService olderReflection() {
        return ProtoReflectionService.newInstance();
    }

    /** The gRPC port. */
    public int port() {
        return grpc.getPort();
    }

    /** The HTTP port, if the options asked for one. */
    public OptionalInt httpPort() {
        return web == null ? OptionalInt.empty() : OptionalInt.of(web.port());
    }

    /**
     * Turns health to NOT_SERVING, stops listening, sends GOAWAY, gives each open stream a last checkpoint, and lets other
     * calls finish within the grace period.
     */
    @Override
    public void close() {
        // A second time, gRPC would log a stack trace.
        if (!grpc.isShutdown()) {
            health.enterTerminalState();
        }
        // First, so that a stream which resumes does not come back here.
        grpc.shutdown();
        services.beginStopping();
        Duration patience = grace.minus(CLOSING.multipliedBy(3));
        if (shared != null) {
            shared.beginStopping(patience);
        }
        try {
            admission.awaitQuiet(patience);
            grpc.awaitTermination(CLOSING.toMillis(), TimeUnit.MILLISECONDS);
            grpc.shutdownNow().awaitTermination(CLOSING.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            release();
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void release() {
        grpc.shutdownNow();
        if (shared != null) {
            shared.close();
        }
        if (web != null) {
            web.close();
        }
        services.close();
        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
}
