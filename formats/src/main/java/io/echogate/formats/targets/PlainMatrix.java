package io.echogate.formats.targets;

import com.fasterxml.jackson.core.io.NumberInput;
import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import org.jspecify.annotations.Nullable;

/**
 * Reads a matrix as programs write long lists of them, in one pass: {@code {"real": [[…]], "imag": [[…]]}}, alone or under
 * "matrix" or "target", and Python's {@code [[(a+bj), …], …]}. It leaves anything else, and every complaint, to the general readers.
 */
final class PlainMatrix {
    private static final int LONGEST_NUMBER = 40;

    /** Ends with a zero, which no rule accepts. */
    private final char[] text;

    private final int size;
    private final double[] entries;
    private int at;

    private PlainMatrix(String line, int size) {
        text = new char[line.length() + 1];
        line.getChars(0, line.length(), text, 0);
        this.size = size;
        entries = new double[2 * size * size];
    }

    /** Null unless the text is just such a matrix of this size. */
    static @Nullable ComplexMatrix read(String line, int size) {
        if (!line.startsWith("{") && !line.startsWith("[[")) {
            return null;
        }
        PlainMatrix reader = new PlainMatrix(line, size);
        boolean whole = line.startsWith("{") ? reader.object() : reader.rows(0, true);
        return whole && reader.at == line.length() ? ComplexMatrix.interleaved(reader.entries) : null;
    }

    /** The same, of the size of its first row. */
    static @Nullable ComplexMatrix read(String line) {
        int end = line.indexOf(']');
        int size = 1;
        for (int at = line.indexOf(','); at >= 0 && at < end; at = line.indexOf(',', at + 1)) {
            size++;
        }
        return size < 2 || size > Device.LARGEST_DIMENSION ? null : read(line, size);
    }

    private boolean object() {
        return accept('{')
                && ((key("matrix") || key("target")) ? accept('{') && parts() && accept('}') : parts())
                && accept('}');
    }

    private boolean parts() {
        return key("real")
                ? rows(0, false) && accept(',') && key("imag") && rows(1, false)
                : key("imag") && rows(1, false) && accept(',') && key("real") && rows(0, false);
    }

    private boolean key(String name) {
        int start = at;
        boolean found = accept('"');
        for (int i = 0; found && i < name.length(); i++) {
            found = text[at++] == name.charAt(i);
        }
        found = found && text[at++] == '"' && accept(':');
        at = found ? at : start;
        return found;
    }

    private boolean rows(int part, boolean complex) {
        for (int i = 0; i < size; i++) {
            if (!accept(i == 0 ? '[' : ',')) {
                return false;
            }
            for (int j = 0; j < size; j++) {
                int place = 2 * (i * size + j) + part;
                if (!accept(j == 0 ? '[' : ',') || !(complex ? complex(place) : real(place))) {
                    return false;
                }
            }
            if (!accept(']')) {
                return false;
            }
        }
        return accept(']');
    }

    private boolean real(int place) {
        skipSpaces();
        return number(place);
    }

    private boolean complex(int place) {
        boolean bracketed = accept('(');
        if (!real(place) || (text[at] != '+' && text[at] != '-')) {
            return false;
        }
        at += text[at] == '+' && text[at + 1] != '-' ? 1 : 0;
        return number(place + 1) && text[at++] == 'j' && (!bracketed || accept(')'));
    }

    /** As JSON has them. */
    private boolean number(int place) {
        int start = at;
        at += text[at] == '-' ? 1 : 0;
        boolean zero = text[at] == '0';
        int whole = digits();
        boolean valid = whole == 1 || (whole > 1 && !zero);
        if (text[at] == '.') {
            at++;
            valid &= digits() > 0;
        }
        if (text[at] == 'e' || text[at] == 'E') {
            at += text[at + 1] == '-' || text[at + 1] == '+' ? 2 : 1;
            valid &= digits() > 0;
        }
        if (!valid || at - start > LONGEST_NUMBER) {
            return false;
        }
        entries[place] = NumberInput.parseDouble(text, start, at - start, true);
        return Double.isFinite(entries[place]);
    }

    private int digits() {
        int end = at;
        while (text[end] >= '0' && text[end] <= '9') {
            end++;
        }
        int count = end - at;
        at = end;
        return count;
    }

    private boolean accept(char c) {
        skipSpaces();
        boolean found = text[at] == c;
        at += found ? 1 : 0;
        return found;
    }

    private void skipSpaces() {
        while (text[at] == ' ') {
            at++;
        }
    }
}
