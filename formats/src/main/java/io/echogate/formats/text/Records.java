package io.echogate.formats.text;

import io.echogate.core.input.Fields;
import io.echogate.core.input.InvalidInputException;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The entries of a file with one a line. An entry goes on over further lines while its brackets are open. */
public final class Records {
    private static final int LONGEST = 64 << 20;
    private static final Pattern LAST_COMMA = Pattern.compile(",$");

    public record Entry(long line, String text) {}

    private final Lines lines;
    private final Predicate<String> isSource;

    public Records(Lines lines) {
        this(lines, line -> false);
    }

    /** Round brackets count too in an entry whose first line is source code. */
    public Records(Lines lines, Predicate<String> isSource) {
        this.lines = lines;
        this.isSource = isSource;
    }

    /** Null at the end. Blank lines and comments are skipped. */
    @Nullable
    public Entry next() {
        StringBuilder text = new StringBuilder();
        long first = 0;
        int depth = 0;
        boolean source = false;
        for (String line = lines.next(); line != null; line = lines.next()) {
            if (line.isBlank() || Lines.isComment(line.strip())) {
                continue;
            }
            source = first == 0 ? isSource.test(line) : source;
            first = first == 0 ? lines.number() : first;
            // A line that was cut short must not swallow the entries after it.
            if (depth > 0 && line.startsWith("{") && text.charAt(0) == '{') {
                break;
            }
            depth += scan(line.strip(), source, text);
            if (text.length() > LONGEST) {
                throw lines.invalid(first, "an entry longer than the limit of " + LONGEST + " characters");
            }
            if (depth <= 0) {
                return new Entry(first, text.toString().strip());
            }
            text.append('\n');
        }
        if (first > 0) {
            throw lines.invalid(first, "a bracket is never closed; the line may be cut short");
        }
        return null;
    }

    /** Appends a line without its trailing comment, and gives the number of brackets that it leaves open. */
    private static int scan(String line, boolean source, StringBuilder text) {
        int depth = 0;
        boolean quoted = false;
        char[] characters = line.toCharArray();
        int end = 0;
        for (; end < characters.length; end++) {
            char c = characters[end];
            if (c > ')' && c < '[') {
                // Most of a line is numbers.
                continue;
            }
            if (c == '"') {
                quoted = !quoted;
            } else if (quoted) {
                end += c == '\\' ? 1 : 0;
            } else if (c == '#') {
                break;
            } else {
                depth += c == '{' || c == '[' || (source && c == '(')
                        ? 1
                        : c == '}' || c == ']' || (source && c == ')') ? -1 : 0;
            }
        }
        text.append(line.substring(0, Math.min(end, line.length())));
        return depth;
    }

    /** Hands over an entry's JSON object, or each of a list of them, with its place. That place goes before any complaint. */
    public void objects(Entry entry, BiConsumer<Map<?, ?>, String> reader) {
        String place = lines.place(entry.line());
        try {
            Object value = Json.parse(LAST_COMMA.matcher(entry.text()).replaceFirst(""));
            List<?> items = value instanceof List<?> list ? list : Collections.singletonList(value);
            for (int i = 0; i < items.size(); i++) {
                place = lines.place(entry.line()) + (value instanceof List ? ", entry " + (i + 1) : "");
                if (!(items.get(i) instanceof Map<?, ?> object)) {
                    throw new InvalidInputException("expected a JSON object");
                }
                reader.accept(object, place);
            }
        } catch (InvalidInputException e) {
            throw e.at(place);
        }
    }

    /** The given keys of an object. Others are a lab's own notes, or figures that an earlier command added. */
    public static Fields known(Map<?, ?> object, String... keys) {
        Map<?, ?> kept = new HashMap<>(object);
        kept.keySet().retainAll(List.of(keys));
        Fields fields = Fields.of(kept, keys);
        fields.integer("version", 1, 1, 1);
        return fields;
    }
}
