package io.echogate.cli;

import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.formats.text.Json;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Readable output: aligned tables, and numbers to a few digits. */
final class Columns {
    private final List<List<String>> rows = new ArrayList<>();

    Columns add(Object... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell -> Text.printable(String.valueOf(cell)))
                .toList());
        return this;
    }

    String text() {
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        rows.forEach(row -> IntStream.range(0, row.size())
                .forEach(c -> widths[c] = Math.max(widths[c], row.get(c).length())));
        return rows.stream()
                .map(row -> IntStream.range(0, row.size())
                        .mapToObj(c ->
                                row.get(c) + " ".repeat(widths[c] - row.get(c).length() + 2))
                        .collect(Collectors.joining())
                        .stripTrailing())
                .collect(Collectors.joining("\n"));
    }

    static String padded(String text, int width) {
        return " ".repeat(Math.max(1, width - text.length())) + text;
    }

    /** Six decimals. A formatter would take most of the time of a long listing. */
    static String fixed(double value) {
        return Math.abs(value) < 1e12
                ? BigDecimal.valueOf(Math.round(value * 1e6), 6).toPlainString()
                : Json.number(value);
    }

    /** A row a line, each indented. */
    static String matrix(ComplexMatrix matrix) {
        return IntStream.range(0, matrix.size())
                .mapToObj(i -> IntStream.range(0, matrix.size())
                        .mapToObj(j -> padded(
                                fixed(matrix.real(i, j))
                                        + (fixed(matrix.imag(i, j)).startsWith("-") ? "" : "+")
                                        + fixed(matrix.imag(i, j)) + "i",
                                22))
                        .collect(Collectors.joining()))
                .collect(Collectors.joining("\n"));
    }

    static String seconds(double seconds) {
        return seconds < 1e-3
                ? Text.fixed(seconds * 1e6, seconds < 1e-5 ? 1 : 0) + " µs"
                : Text.fixed(seconds * 1e3, 1) + " ms";
    }
}
