package io.echogate.core.input;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One mapping of a parsed YAML or JSON document. Every complaint names the path of its field. */
public final class Fields {
    private final String path;
    private final Map<?, ?> values;

    private Fields(String path, Map<?, ?> values) {
        this.path = path;
        this.values = values;
    }

    /** Reads a document's root, refusing keys other than those given. */
    public static Fields of(@Nullable Object document, String... keys) {
        return checked("", document, keys);
    }

    private static Fields checked(String path, @Nullable Object node, String... keys) {
        String known = String.join(", ", keys);
        if (!(node instanceof Map<?, ?> map)) {
            throw new InvalidInputException(
                    (path.isEmpty() ? "" : path + ": ") + "expected a mapping with the keys " + known);
        }
        Fields fields = new Fields(path, map);
        for (Object key : map.keySet()) {
            if (!List.of(keys).contains(String.valueOf(key))) {
                throw fields.invalid(Text.printable(String.valueOf(key)), "unknown key; the keys here are " + known);
            }
        }
        return fields;
    }

    public boolean has(String key) {
        return values.get(key) != null;
    }

    public Object get(String key) {
        Object value = values.get(key);
        if (value == null) {
            throw invalid(key, "missing");
        }
        return value;
    }

    public InvalidInputException invalid(String key, String cause) {
        return new InvalidInputException(cause).at(pathOf(key));
    }

    /** Converts a field, putting its path in front of any complaint. */
    public <T> T convert(String key, Function<Object, T> conversion) {
        Object value = get(key);
        try {
            return conversion.apply(value);
        } catch (InvalidInputException e) {
            throw e.at(pathOf(key));
        }
    }

    public Fields mapping(String key, String... keys) {
        return checked(pathOf(key), get(key), keys);
    }

    /** A mapping that may be left out, and is then empty. */
    public Fields optionalMapping(String key, String... keys) {
        return checked(pathOf(key), has(key) ? get(key) : Map.of(), keys);
    }

    public List<Fields> mappings(String key, String... keys) {
        List<?> items = list(key);
        return IntStream.range(0, items.size())
                .mapToObj(i -> checked(pathOf(key) + "[" + i + "]", items.get(i), keys))
                .toList();
    }

    public List<?> list(String key) {
        if (get(key) instanceof List<?> list) {
            return list;
        }
        throw invalid(key, "expected a list");
    }

    public String text(String key) {
        Object value = get(key);
        if (value instanceof Map || value instanceof List) {
            throw invalid(key, "expected text");
        }
        return value.toString();
    }

    /** The key {@code name}, which messages and pages show. */
    public String name(String absent) {
        String name = has("name") ? text("name") : absent;
        if (name.length() > 64 || !name.equals(Text.printable(name))) {
            throw invalid("name", "must be one line of at most 64 characters");
        }
        return name;
    }

    public boolean flag(String key) {
        return has(key)
                && switch (text(key).toLowerCase(Locale.ROOT)) {
                    case "true", "yes", "on" -> true;
                    case "false", "no", "off" -> false;
                    default -> throw invalid(key, "expected true or false, not " + Text.quote(text(key)));
                };
    }

    public double number(String key) {
        return convert(key, Fields::toNumber);
    }

    /** A number within bounds, or {@code absent} where the key is left out. */
    public double number(String key, double least, double most, double absent) {
        return has(key) ? within(key, number(key), least, most) : absent;
    }

    public int integer(String key, int least, int most) {
        double value = number(key);
        if (value != Math.rint(value)) {
            throw invalid(key, "expected a whole number, not " + Text.number(value));
        }
        return (int) within(key, value, least, most);
    }

    public int integer(String key, int least, int most, int absent) {
        return has(key) ? integer(key, least, most) : absent;
    }

    private double within(String key, double value, double least, double most) {
        return Ranges.within(pathOf(key), value, least, most);
    }

    /** A list of equally long lists of numbers. */
    public double[][] table(String key) {
        List<?> rows = list(key);
        double[][] table = new double[rows.size()][];
        for (int i = 0; i < table.length; i++) {
            try {
                if (!(rows.get(i) instanceof List<?> row)) {
                    throw new InvalidInputException("expected a list of numbers");
                }
                table[i] = row.stream().mapToDouble(Fields::toNumber).toArray();
                if (table[i].length != table[0].length) {
                    throw new InvalidInputException(
                            Text.count(row.size(), "value") + ", but the first row has " + table[0].length);
                }
            } catch (InvalidInputException e) {
                throw e.at(pathOf(key) + "[" + i + "]");
            }
        }
        return table;
    }

    /** A finite number, given as one or as an expression such as {@code pi/2}. */
    public static double toNumber(@Nullable Object value) {
        if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            return number.doubleValue();
        }
        if (value instanceof String text) {
            return Expression.evaluate(text);
        }
        throw new InvalidInputException("expected a finite number, not " + Text.quote(String.valueOf(value)));
    }

    private String pathOf(String key) {
        return path.isEmpty() ? key : path + "." + key;
    }
}
