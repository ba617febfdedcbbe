package io.echogate.wire;

import com.google.protobuf.Message;
import io.echogate.v1.ReservoirServiceGrpc;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackResponse;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Track as each side sees it: messages leave already encoded, and can arrive {@link Packed}. Internal to Echogate. */
public final class TrackMethods {
    private static final MethodDescriptor<TrackRequest, TrackResponse> TRACK = ReservoirServiceGrpc.getTrackMethod();

    public static final MethodDescriptor<Packed<TrackRequest>, byte[]> SERVER = TRACK.toBuilder(
                    new Incoming<>(PackedCodec.REQUESTS), new Outgoing())
            .build();
    public static final MethodDescriptor<byte[], Packed<TrackResponse>> CLIENT_OF_ARRAYS = TRACK.toBuilder(
                    new Outgoing(), new Incoming<>(PackedCodec.RESPONSES))
            .build();
    public static final MethodDescriptor<byte[], TrackResponse> CLIENT_OF_MESSAGES =
            TRACK.toBuilder(new Outgoing(), TRACK.getResponseMarshaller()).build();

    /** Holds any response. A larger request gets room of its own, so that no thread keeps it. */
    private static final ThreadLocal<byte[]> SCRATCH = ThreadLocal.withInitial(() -> new byte[256 << 10]);

    private TrackMethods() {}

    private record Incoming<M extends Message>(PackedCodec<M> codec) implements MethodDescriptor.Marshaller<Packed<M>> {
        @Override
        public InputStream stream(Packed<M> message) {
            throw new UnsupportedOperationException("these messages are only received");
        }

        @Override
        public Packed<M> parse(InputStream stream) {
            try {
                byte[] scratch = SCRATCH.get();
                if (stream instanceof KnownLength && stream.available() <= scratch.length) {
                    return codec.decode(scratch, stream.readNBytes(scratch, 0, stream.available()));
                }
                byte[] bytes = stream.readAllBytes();
                return codec.decode(bytes, bytes.length);
            } catch (IOException e) {
                throw Status.INTERNAL
                        .withDescription("Invalid protobuf byte sequence")
                        .withCause(e)
                        .asRuntimeException();
            }
        }
    }

    private static final class Outgoing implements MethodDescriptor.Marshaller<byte[]> {
        @Override
        public InputStream stream(byte[] message) {
            return new Bytes(message);
        }

        @Override
        public byte[] parse(InputStream stream) {
            throw new UnsupportedOperationException("these messages are only sent");
        }
    }

    private static final class Bytes extends ByteArrayInputStream implements KnownLength, Drainable {
        Bytes(byte[] message) {
            super(message);
        }

        @Override
        public int drainTo(OutputStream target) throws IOException {
            int length = count - pos;
            target.write(buf, pos, length);
            pos = count;
            return length;
        }
    }
}
