package io.echogate.server.access;

import io.echogate.server.calls.Meters;
import io.echogate.v1.MonitorServiceGrpc;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Checks each call's token, and counts those that are open. */
public final class CallAdmission implements ServerInterceptor {
    private static final Metadata.Key<String> AUTHORIZATION =
            Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

    private final Access access;
    private final Meters meters;
    private int open;

    public CallAdmission(Access access, Meters meters) {
        this.access = access;
        this.meters = meters;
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
            return refuse(call, Access.refuse(meters));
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

    public synchronized void awaitQuiet(Duration patience) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        while (open > 0 && System.nanoTime() < deadline) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
    }
}
