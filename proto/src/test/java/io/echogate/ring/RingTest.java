package io.echogate.ring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.StatusRuntimeException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RingTest {
    private static final int START = 128;
    private static final int CAPACITY = 4096;
    private static final int MOST_MESSAGE = 20_000;

    private final ByteBuffer bytes = ByteBuffer.allocateDirect(START + CAPACITY).order(ByteOrder.LITTLE_ENDIAN);
    private final RingWriter writer = new RingWriter(bytes, "test", START, CAPACITY, 0);
    private final RingReader reader = new RingReader(bytes, "test", START, CAPACITY, 0, MOST_MESSAGE);

    @Test
    void isAQueueOverManyLapsAndPastTheLastRecordNumber() {
        Random random = new Random(1);
        Deque<byte[]> queue = new ArrayDeque<>();
        int from = -1;
        while (reader.records < 70_000) {
            if (random.nextBoolean()) {
                if (from < 0) {
                    queue.add(new byte[random.nextInt(random.nextInt(20) == 0 ? MOST_MESSAGE : 200)]);
                    random.nextBytes(queue.getLast());
                }
                from = writer.write(Kind.PROTO, queue.getLast(), Math.max(0, from));
                assertThat(from >= 0 && reader.isEmpty())
                        .as("a writer stuck on an empty ring")
                        .isFalse();
            } else if (reader.peek() == Kind.PROTO) {
                assertThat(ByteBuffer.wrap(reader.message())).isEqualTo(ByteBuffer.wrap(queue.remove()));
                reader.release();
            }
        }
    }

    @Test
    void refusesAMessagePastTheLimit() {
        byte[] message = new byte[MOST_MESSAGE + 1];
        assertThatThrownBy(() -> {
                    for (int from = 0; reader.peek() == Kind.NONE; ) {
                        from = from < 0 ? from : writer.write(Kind.PROTO, message, from);
                    }
                    reader.message();
                })
                .hasMessage("RESOURCE_EXHAUSTED: a test is longer than the limit of 20000 bytes");
    }

    @Test
    void takesNoRandomWordForARecord() {
        Random random = new Random(2);
        for (int trial = 0; trial < 2000; trial++) {
            // Half of them have the right number, so that the length is judged too.
            bytes.putLong(START, random.nextLong() >>> (trial % 2 * 16));
            assertThatThrownBy(reader::peek)
                    .isInstanceOf(StatusRuntimeException.class)
                    .hasMessageContaining("DATA_LOSS");
        }
    }

    @Test
    void refusesAReaderThatIsAheadOfTheWriter() {
        bytes.putLong(0, 1 << 20);
        assertThatThrownBy(() -> writer.write(Kind.PROTO, new byte[2 * CAPACITY], 0))
                .hasMessageContaining("claims byte 1048576");
    }
}
