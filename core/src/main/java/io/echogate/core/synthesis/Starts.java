package io.echogate.core.synthesis;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The starts of a search, the most promising first. They come in groups, each of which is found only when it is wanted. */
final class Starts {
    private final Iterator<Supplier<List<Start>>> groups;
    private final Queue<Start> found = new ArrayDeque<>();

    Starts(List<Supplier<List<Start>>> groups) {
        this.groups = groups.iterator();
    }

    boolean hasNext() {
        while (found.isEmpty() && groups.hasNext()) {
            found.addAll(groups.next().get());
        }
        return !found.isEmpty();
    }

    Start next() {
        hasNext();
        return found.remove();
    }

    /** The next one, if it has been found already. */
    @Nullable
    Start peek() {
        return found.peek();
    }
}
