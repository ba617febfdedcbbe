package io.echogate.server.synthesis;

import io.echogate.v1.SynthesizeManyResponse;
import io.echogate.v1.SynthesizeManyResponse.Progress;
import io.echogate.v1.SynthesizeResponse;
import io.echogate.v1.Target;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The targets of one call, from their arrival until their results leave in the same order. Bounded, and safe for any thread. */
final class Backlog {
    /** Another request is read while fewer targets, and fewer bytes of them, than these wait. */
    private static final int READ_AHEAD_TARGETS = 512;

    private static final int READ_AHEAD_BYTES = 1 << 20;

    /** No search begins while this many results, or samples in them, wait for the reader or for an earlier search. */
    private static final int MOST_UNSENT = 512;

    private static final int MOST_UNSENT_SAMPLES = 256 << 10;

    /** A message is closed before it passes either of these. A longer pulse travels alone. */
    private static final int MESSAGE_SAMPLES = 16 << 10;

    private static final int MESSAGE_RESULTS = 64;

    private final ArrayDeque<List<Target>> waiting = new ArrayDeque<>();
    private final ArrayDeque<Task> begun = new ArrayDeque<>();
    private int takenOfFirst;
    private int waitingTargets;
    private long waitingBytes;
    private int searching;
    private long unsentSamples;
    private long taken;
    private long lastArrival;
    private boolean ended;
    private boolean failed;
    private @Nullable Throwable lastFailure;
    private @Nullable Progress progress;

    /** A target whose search has begun. Its number is its place in the call, from 1. It came no later than {@code arrived}. */
    static final class Task {
        final Target target;
        final long number;
        final long arrived;
        private @Nullable SynthesizeResponse result;
        private @Nullable Throwable failure;

        private Task(Target target, long number, long arrived) {
            this.target = target;
            this.number = number;
            this.arrived = arrived;
        }
    }

    synchronized void add(List<Target> targets) {
        if (!targets.isEmpty()) {
            lastArrival = System.nanoTime();
            waiting.add(targets);
            waitingTargets += targets.size();
            waitingBytes += bytes(targets);
        }
    }

    private static long bytes(List<Target> targets) {
        long bytes = 0;
        for (Target target : targets) {
            bytes += target.getSerializedSize();
        }
        return bytes;
    }

    /** No more targets will come. A failure is due after the results of those that have. */
    synchronized void end(@Nullable Throwable failure) {
        ended = true;
        lastFailure = failure;
    }

    synchronized boolean wantsTargets() {
        return !ended && !failed && waitingTargets < READ_AHEAD_TARGETS && waitingBytes < READ_AHEAD_BYTES;
    }

    /** How many workers would have something to do. */
    synchronized int demandForWorkers() {
        return searching + (isOpen() ? waitingTargets : 0);
    }

    private boolean isOpen() {
        return !failed && begun.size() < MOST_UNSENT && unsentSamples < MOST_UNSENT_SAMPLES;
    }

    /** Null if there is no target, or no room for its result. */
    synchronized @Nullable Task take() {
        if (waitingTargets == 0 || !isOpen()) {
            return null;
        }
        List<Target> first = waiting.element();
        Task task = new Task(first.get(takenOfFirst++), ++taken, lastArrival);
        if (takenOfFirst == first.size()) {
            waitingBytes -= bytes(waiting.remove());
            takenOfFirst = 0;
        }
        waitingTargets--;
        searching++;
        begun.add(task);
        return task;
    }

    synchronized void answer(Task task, SynthesizeResponse result) {
        searching--;
        task.result = result;
        unsentSamples += result.getPulse().getSamplesCount();
    }

    synchronized void fail(Task task, Throwable failure) {
        searching--;
        task.failure = failure;
        failed = true;
    }

    /** Fails in place of the first target that has not begun. */
    synchronized void failNext(Throwable failure) {
        Task task = new Task(Target.getDefaultInstance(), taken + 1, lastArrival);
        task.failure = failure;
        begun.add(task);
        failed = true;
    }

    /** Whether the reader's next result is this one. */
    synchronized boolean isFirst(Task task) {
        return task.equals(begun.peek());
    }

    /** Replaces any news that has not been sent. */
    synchronized void tell(Progress news) {
        progress = news;
    }

    /** Null if there is nothing to send. */
    synchronized @Nullable SynthesizeManyResponse nextResponse() {
        SynthesizeManyResponse.Builder response = SynthesizeManyResponse.newBuilder();
        long samples = 0;
        for (Task task = begun.peek(); task != null && task.result != null; task = begun.peek()) {
            int more = task.result.getPulse().getSamplesCount();
            if (samples > 0 && (samples + more > MESSAGE_SAMPLES || response.getResultsCount() == MESSAGE_RESULTS)) {
                break;
            }
            samples += more;
            response.addResults(task.result);
            begun.remove();
        }
        unsentSamples -= samples;
        Progress news = progress;
        progress = null;
        if (response.getResultsCount() > 0) {
            return response.build();
        }
        return news == null ? null : response.setProgress(news).build();
    }

    /** The failure that ends the call, once every result before it has left. */
    synchronized @Nullable Throwable dueFailure() {
        Task first = begun.peek();
        return first != null ? first.failure : isFinished() ? lastFailure : null;
    }

    synchronized boolean isFinished() {
        return ended && begun.isEmpty() && waitingTargets == 0;
    }
}
