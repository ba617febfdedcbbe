package io.echogate.formats.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gathers JSON Lines in UTF-8. The text is that of {@link Json#write}, made several times faster where it is mostly numbers. */
public final class JsonLines {
    private static final int MOST_KEYS = 256;

    private final Map<Object, byte[]> keys = new HashMap<>();
    private byte[] bytes = new byte[1 << 16];
    private long[] decimals = new long[256];
    private int size;

    public void add(Object value) {
        write(value);
        put('\n');
    }

    /** Hands over the lines so far, which stay valid until the next is added. */
    public ByteBuffer drain() {
        ByteBuffer lines = ByteBuffer.wrap(bytes, 0, size);
        size = 0;
        return lines;
    }

    private void write(Object value) {
        if (value instanceof Double number) {
            reserve(Decimals.ROOM);
            size = Decimals.write(number, Decimals.decimal(number), bytes, size);
        } else if (value instanceof double[] array) {
            numbers(array, array.length);
        } else if (value instanceof String text && isPlain(text)) {
            put('"');
            put(text.getBytes(UTF_8));
            put('"');
        } else if (value instanceof Integer || value instanceof Boolean) {
            put(value.toString().getBytes(UTF_8));
        } else if (value instanceof Json.Rows rows) {
            rows(rows.values, rows.width);
        } else if (value instanceof Map<?, ?> map) {
            object(map);
        } else if (value instanceof List<?> list) {
            list(list);
        } else {
            put(Json.write(value).getBytes(UTF_8));
        }
    }

    private void object(Map<?, ?> map) {
        int start = size;
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            put(key(entry.getKey()));
            write(entry.getValue());
        }
        enclose(start, '{', '}');
    }

    private byte[] key(Object key) {
        byte[] text = keys.get(key);
        if (text == null) {
            text = ("," + Json.write(String.valueOf(key)) + ":").getBytes(UTF_8);
            if (keys.size() < MOST_KEYS) {
                keys.put(key, text);
            }
        }
        return text;
    }

    private void list(List<?> list) {
        int start = size;
        for (Object item : list) {
            put(',');
            write(item);
        }
        enclose(start, '[', ']');
    }

    private void rows(double[] values, int width) {
        int start = size;
        if (values.length >= width) {
            put(',');
            numbers(values, width);
        }
        enclose(start, '[', ']');
    }

    /** Writes each whole row as a list. Finding all the digits first lets the processor work on several numbers at once. */
    private void numbers(double[] values, int width) {
        int count = width == 0 ? 0 : values.length - values.length % width;
        if (decimals.length < count) {
            decimals = new long[count];
        }
        Decimals.find(values, count, decimals);
        reserve((count + 1) * Decimals.ROOM);
        size = Decimals.writeRows(values, decimals, count, width, bytes, size);
    }

    /** Every item was written after a comma, and the first comma becomes the opening bracket. */
    private void enclose(int start, char open, char close) {
        reserve(2);
        bytes[start] = (byte) open;
        size = Math.max(size, start + 1);
        bytes[size++] = (byte) close;
    }

    private static boolean isPlain(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                return false;
            }
        }
        return true;
    }

    private void put(char c) {
        reserve(1);
        bytes[size++] = (byte) c;
    }

    private void put(byte[] text) {
        reserve(text.length);
        System.arraycopy(text, 0, bytes, size, text.length);
        size += text.length;
    }

    private void reserve(int count) {
        if (count > bytes.length - size) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + count));
        }
    }
}
