package io.echogate.formats.targets;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.formats.targets.TargetsReader.Entry;
import io.echogate.formats.text.Lines;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the {@linkplain PlainMatrix plain} unitaries of one size with which a file begins. That needs no device. */
final class LeadingMatrices {
    final List<Entry> entries = new ArrayList<>();

    @Nullable
    ComplexMatrix first;

    /** Leaves the first line of any other kind unread. */
    LeadingMatrices(Lines lines) {
        while (lines.array().isEmpty() && addNext(lines)) {
            // The JIT compiles a method that is called for each line long before it compiles a loop.
        }
    }

    private boolean addNext(Lines lines) {
        String line = lines.next();
        if (line == null) {
            return false;
        }
        ComplexMatrix matrix = first == null ? PlainMatrix.read(line) : PlainMatrix.read(line, first.size());
        if (matrix != null && matrix.isUnitary()) {
            first = first == null ? matrix : first;
            entries.add(TargetsReader.entry(matrix, entries.size() + 1, lines.place(lines.number())));
        } else if (!line.isBlank() && !Lines.isComment(line.strip())) {
            lines.unread(line);
            return false;
        }
        return true;
    }
}
