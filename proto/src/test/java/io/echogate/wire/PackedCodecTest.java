package io.echogate.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import io.echogate.v1.Mark;
import io.echogate.v1.Samples;
import io.echogate.v1.TrackRequest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The generated code is the truth. */
class PackedCodecTest {
    private static TrackRequest request(Random random) {
        return TrackRequest.newBuilder()
                .setSamples(Samples.newBuilder()
                        .addAllValues(random.doubles(random.nextInt(40)).boxed().toList()))
                .setMark(Mark.newBuilder().setLabel("gate " + random.nextInt()))
                .setSequence(random.nextLong())
                .build();
    }

    private static TrackRequest decoded(byte[] bytes) throws IOException {
        // Stale bytes follow a message in the buffer that it is read into.
        byte[] buffer = Arrays.copyOf(bytes, bytes.length + 64);
        Arrays.fill(buffer, bytes.length, buffer.length, (byte) 8);
        Packed<TrackRequest> packed = PackedCodec.REQUESTS.decode(buffer, bytes.length);
        TrackRequest.Builder whole = packed.rest().toBuilder();
        assertThat(whole.getSamples().getValuesList()).isEmpty();
        Arrays.stream(packed.arrays()[0])
                .forEach(value -> whole.getSamplesBuilder().addValues(value));
        return whole.build();
    }

    @Property(tries = 100, seed = "1")
    void writesWhatTheGeneratedParserReads(@ForAll long seed) throws IOException {
        TrackRequest request = request(new Random(seed));
        double[] values = request.getSamples().getValuesList().stream()
                .mapToDouble(value -> value)
                .toArray();
        assertThat(TrackRequest.parseFrom(PackedCodec.REQUESTS.encode(
                        request.toBuilder().clearSamples().build(),
                        new byte[0],
                        new double[][] {Arrays.copyOf(values, 50)},
                        values.length)))
                .isEqualTo(request);
    }

    @Property(tries = 200, seed = "2")
    void readsSamplesThatAreUnpackedOrInSeveralRuns(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        CodedOutputStream out = CodedOutputStream.newInstance(bytes);
        for (int piece = random.nextInt(4); piece > 0; piece--) {
            if (random.nextBoolean()) {
                request(random).writeTo(out);
            } else {
                byte[] unpacked = new byte[9];
                CodedOutputStream.newInstance(unpacked).writeDouble(Samples.VALUES_FIELD_NUMBER, random.nextDouble());
                out.writeBytes(99, ByteString.copyFromUtf8("from a later version"));
                out.writeByteArray(TrackRequest.SAMPLES_FIELD_NUMBER, unpacked);
            }
        }
        out.flush();
        assertThat(decoded(bytes.toByteArray())).isEqualTo(TrackRequest.parseFrom(bytes.toByteArray()));
    }

    @Property(tries = 5000, seed = "3")
    void damagedBytesFareAsTheyDoInTheGeneratedParser(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        byte[] whole = request(random).toByteArray();
        whole[random.nextInt(random.nextBoolean() ? 6 : whole.length)] = (byte) random.nextInt();
        byte[] bytes = Arrays.copyOf(whole, whole.length - (random.nextBoolean() ? 0 : random.nextInt(whole.length)));
        TrackRequest expected;
        try {
            expected = TrackRequest.parseFrom(bytes);
        } catch (InvalidProtocolBufferException e) {
            assertThatThrownBy(() -> decoded(bytes)).isInstanceOf(InvalidProtocolBufferException.class);
            return;
        }
        assertThat(decoded(bytes)).isEqualTo(expected);
    }
}
