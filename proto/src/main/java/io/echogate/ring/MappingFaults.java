package io.echogate.ring;

/**
 * Touching a page that was cut from a mapped file raises an {@link InternalError}. Java 17 goes on with garbage, and throws the
 * error only at the thread's next call into the JVM, which could be in the middle of another stream's work. These methods make
 * such a call at a chosen moment.
 */
public final class MappingFaults {
    private static volatile Object[] sink = {};

    private MappingFaults() {}

    /** Even compiled code calls into the JVM for an array of arrays whose lengths it cannot foresee. */
    static void raise() {
        sink = new byte[sink.length][sink.length][sink.length];
    }

    /** Drops any fault that this thread has pending. */
    public static void clear() {
        try {
            raise();
        } catch (InternalError pending) {
            // The stream that caused it finds its file damaged in its own next turn.
        }
    }
}
