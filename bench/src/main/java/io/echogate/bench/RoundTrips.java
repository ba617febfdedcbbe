package io.echogate.bench;

import io.echogate.formats.Messages;
import io.echogate.v1.Estimates;
import io.echogate.v1.ReservoirServiceGrpc;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.grpc.Channel;
import io.grpc.Server;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Round trips of one sample on plain gRPC stubs, each sent as the last is answered. */
final class RoundTrips implements StreamObserver<TrackResponse> {
    private static final TrackRequest REQUEST =
            Messages.samples(new double[] {1, 2, 3}, 0, 3).build();

    private final double[] times;
    private final CompletableFuture<double[]> finished = new CompletableFuture<>();
    private final StreamObserver<TrackRequest> requests;
    private volatile long sent;
    private int count;

    private RoundTrips(Channel channel, int total) {
        times = new double[total];
        requests = ReservoirServiceGrpc.newStub(channel).track(this);
    }

    static double[] measure(Channel channel, int total) {
        RoundTrips trips = new RoundTrips(channel, total);
        trips.send();
        return trips.finished.join();
    }

    /** A server that answers each request at once with an estimate's worth of bytes, and does nothing else. */
    static Server echo() throws IOException {
        List<Double> four = List.of(1.0, 2.0, 3.0, 4.0);
        TrackResponse answer = TrackResponse.newBuilder()
                .setEstimates(Estimates.newBuilder()
                        .setFirstStep(1)
                        .setStepCount(1)
                        .addAllXi(four.subList(0, 3))
                        .addAllUnitaryReal(four)
                        .addAllUnitaryImag(four)
                        .addErrorEstimate(1))
                .build();
        return NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                .directExecutor()
                .addService(new ReservoirServiceGrpc.ReservoirServiceImplBase() {
                    @Override
                    public StreamObserver<TrackRequest> track(StreamObserver<TrackResponse> responses) {
                        return new StreamObserver<>() {
                            @Override
                            public void onNext(TrackRequest request) {
                                responses.onNext(answer);
                            }

                            @Override
                            public void onError(Throwable error) {}

                            @Override
                            public void onCompleted() {
                                responses.onCompleted();
                            }
                        };
                    }
                })
                .build()
                .start();
    }

    private synchronized void send() {
        sent = System.nanoTime();
        requests.onNext(REQUEST);
    }

    @Override
    public void onNext(TrackResponse response) {
        times[count++] = (System.nanoTime() - sent) * 1e-9;
        if (count < times.length) {
            send();
        } else {
            requests.onCompleted();
        }
    }

    @Override
    public void onError(Throwable error) {
        finished.completeExceptionally(error);
    }

    @Override
    public void onCompleted() {
        finished.complete(times);
    }
}
