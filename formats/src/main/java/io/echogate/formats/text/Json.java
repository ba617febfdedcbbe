package io.echogate.formats.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.echogate.core.input.Expression;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** JSON text to and from maps, lists and arrays. Doubles are written with every digit. */
public final class Json {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Expression.DEEPEST_NESTING)
                    .build())
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
            .build();

    private Json() {}

    /** A mapping that keeps the order of its keys and values, given in turn. Null values are left out. */
    public static Map<String, Object> object(@Nullable Object... keysAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            Object value = keysAndValues[i + 1];
            if (value != null) {
                object.put(String.valueOf(keysAndValues[i]), value);
            }
        }
        return object;
    }

    /** Cuts values into rows. */
    public static List<double[]> rows(double[] values, int width) {
        return new Rows(values, width);
    }

    /** A view that {@link JsonLines} writes without copying each row. */
    static final class Rows extends AbstractList<double[]> {
        final double[] values;
        final int width;

        private Rows(double[] values, int width) {
            this.values = values;
            this.width = width;
        }

        @Override
        public double[] get(int row) {
            Objects.checkIndex(row, size());
            return Arrays.copyOfRange(values, row * width, (row + 1) * width);
        }

        @Override
        public int size() {
            return values.length / width;
        }
    }

    /** The shortest text that reads back as this double. */
    public static String number(double value) {
        return NumberOutput.toString(value, true);
    }

    /** One line. A matrix becomes {@code {"real": [[…]], "imag": [[…]]}}. */
    public static String write(Object value) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            write(value, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static void write(@Nullable Object value, JsonGenerator out) throws IOException {
        if (value instanceof Map<?, ?> map) {
            out.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                out.writeFieldName(String.valueOf(entry.getKey()));
                write(entry.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof List<?> list) {
            out.writeStartArray();
            for (Object item : list) {
                write(item, out);
            }
            out.writeEndArray();
        } else if (value instanceof double[] array) {
            out.writeArray(array, 0, array.length);
        } else if (value instanceof ComplexMatrix matrix) {
            write(
                    object(
                            "real",
                            rows(matrix.realParts(), matrix.size()),
                            "imag",
                            rows(matrix.imagParts(), matrix.size())),
                    out);
        } else {
            out.writeObject(value);
        }
    }

    /** Reads one value, with numbers as doubles. */
    public static @Nullable Object parse(String text) {
        try (JsonParser in = FACTORY.createParser(text)) {
            in.nextToken();
            Object value = read(in);
            if (in.nextToken() != null) {
                throw new InvalidInputException("not JSON: more follows the value, at column "
                        + in.currentTokenLocation().getColumnNr());
            }
            return value;
        } catch (StreamConstraintsException e) {
            throw new InvalidInputException(
                    "nested deeper than the limit of " + Expression.DEEPEST_NESTING + ", or a value is too long");
        } catch (JsonProcessingException e) {
            var at = e.getLocation();
            String place = at == null
                    ? ""
                    : " at " + (text.strip().contains("\n") ? "line " + at.getLineNr() + ", " : "") + "column "
                            + at.getColumnNr();
            throw new InvalidInputException("not JSON" + place + ": "
                    + Text.printable(e.getOriginalMessage()
                            .replaceAll(
                                    "(?s)\\s*\\((start marker|for \\w+ starting) at.*|: was expecting \\(JSON.*", "")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static @Nullable Object read(JsonParser in) throws IOException {
        JsonToken token = in.currentToken();
        if (token == JsonToken.START_OBJECT) {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            while (in.nextToken() != JsonToken.END_OBJECT) {
                String key = in.currentName();
                in.nextToken();
                map.put(key, read(in));
            }
            return map;
        }
        if (token == JsonToken.START_ARRAY) {
            List<@Nullable Object> list = new ArrayList<>();
            while (in.nextToken() != JsonToken.END_ARRAY) {
                list.add(read(in));
            }
            return list;
        }
        if (token == null || token == JsonToken.VALUE_NULL) {
            return null;
        }
        if (token == JsonToken.VALUE_NUMBER_INT && in.getTextLength() < 18) {
            return in.getLongValue();
        }
        return token.isNumeric() ? (Object) in.getDoubleValue() : in.getText();
    }
}
