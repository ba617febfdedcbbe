package io.echogate.cli;

import java.util.List;
import java.util.regex.Pattern;

/** Picks parts out of configuration files. */
final class Matches {
    private Matches() {}

    /** The first group of each match. */
    static List<String> found(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(result -> result.group(1))
                .toList();
    }
}
