package io.echogate.server;

import io.echogate.v1.MonitorServiceGrpc;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Checks each call's token, turns calls away once the server is stopping, and counts those that are open. */
final class Doorkeeper implements ServerInterceptor {
    private static final Metadata.Key<String> AUTHORIZATION =
            Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

    private final Access access;
    private final Services services;
    private int open;

    Doorkeeper(Access access, Services services) {
        this.access = access;
        this.services = services;
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        String method = call.getMethodDescriptor().getFullMethodName();
        // Probes carry no token, and their watches must not hold up a shutdown.
        if (method.startsWith("grpc.health.")) {
            return next.startCall(call, headers);
        }
        if (!access.admits(headers.get(AUTHORIZATION))) {
            services.failures.meters().refused("unauthenticated");
            return refuse(call, Status.UNAUTHENTICATED.withDescription("the bearer token is missing or wrong"));
        }
        if (services.isStopping()) {
            return refuse(call, Failures.stopping().getStatus());
        }
        if (method.startsWith("grpc.reflection.") || method.startsWith(MonitorServiceGrpc.SERVICE_NAME)) {
            return next.startCall(call, headers);
        }
        count(1);
        return new SimpleForwardingServerCallListener<>(next.startCall(call, headers)) {
            @Override
            public void onCancel() {
                count(-1);
                super.onCancel();
            }

            @Override
            public void onComplete() {
                count(-1);
                super.onComplete();
            }
        };
    }

    private static <Q> ServerCall.Listener<Q> refuse(ServerCall<Q, ?> call, Status status) {
        call.close(status, new Metadata());
        return new ServerCall.Listener<>() {};
    }

    private synchronized void count(int change) {
        open += change;
        notifyAll();
    }

    synchronized void awaitQuiet(Duration patience) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        while (open > 0 && System.nanoTime() < deadline) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
    }
}
