package io.echogate.sim;

import io.echogate.client.EchogateClient;
import io.echogate.core.device.Layout;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.formats.Messages;
import io.echogate.v1.Estimates;
import io.echogate.v1.LoopPoint;
import io.echogate.v1.Mark;
import io.echogate.v1.MarkTarget;
import io.echogate.v1.TrackInfo;
import io.echogate.v1.TrackRequest;
import io.echogate.v1.TrackSetup;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;

/** Plays gates on a simulated controller while it streams every sample through Track, and compares the two. */
public final class Player implements AutoCloseable {
    private static final Mark NO_GATE = Mark.getDefaultInstance();
    private static final int MOST_IN_FLIGHT = 4096;

    /** Parking is no more precise than this, so the rest of a wait is spun. */
    private static final long SPIN_NANOS = 80_000;

    /** However slow the pace, a stream that has failed is noticed soon. */
    private static final long LONGEST_PARK_NANOS = 100_000_000;

    /**
     * One step as it was played and estimated. With a pipeline delay, the estimate is the later one that is about this step.
     *
     * @param gate empty between gates
     * @param latency of the message that brought the estimate, in seconds
     */
    public record Step(
            String gate,
            double[] sample,
            double[] xi,
            double trackingInfidelity,
            double errorEstimate,
            double latency) {}

    private record Played(String gate, double[] sample, ComplexMatrix truth, boolean endsGate) {}

    private record Sent(long lastStep, long dueNanos) {}

    private final Controller controller;
    private final Pace pace;
    private final Tally tally;
    private final Consumer<Step> recorder;
    private final TrackLink link;
    private final TrackInfo info;
    private final int channels;
    private final Layout layout;
    private final Deque<Played> unanswered = new ArrayDeque<>();
    private final Deque<Sent> inFlight = new ArrayDeque<>();

    /** The true propagators of the steps that are still in the hardware's pipeline. */
    private final Deque<ComplexMatrix> pipeline = new ArrayDeque<>();

    private final List<Double> gateErrors = new ArrayList<>();
    private @Nullable UnseenTurn unseenTurn;
    private ComplexMatrix truth;
    private long steps;
    private long startStep;
    private long startNanos;

    public Player(
            Controller controller,
            EchogateClient client,
            TrackSetup setup,
            Pace pace,
            Tally tally,
            Consumer<Step> recorder) {
        this(controller, TrackLink.over(client, setup), pace, tally, recorder);
    }

    /** Closing the player closes the link. */
    public Player(Controller controller, TrackLink link, Pace pace, Tally tally, Consumer<Step> recorder) {
        this.controller = controller;
        this.link = link;
        this.pace = pace;
        this.tally = tally;
        this.recorder = recorder;
        channels = controller.device().channels();
        layout = controller.device().layout();
        truth = ComplexMatrix.identity(controller.device().dimension());
        info = link.info();
    }

    public TrackInfo info() {
        return info;
    }

    /** Shows a point of a closed-loop run to the stream's watchers. */
    void report(LoopPoint point) {
        link.send(TrackRequest.newBuilder().setLoop(point).build(), 0);
    }

    /** Plays the gates in turn: back to back, but under a simple scenario with a pause for the line to settle. Gives the tracking infidelity at the end of each. */
    public List<Double> play(List<Coprocessor.GatePulse> gates) {
        Scenario scenario = controller.scenario();
        double[] gap = new double
                [scenario.isSimple() ? channels * ControlLine.settlingSteps(scenario, controller.device()) : 0];
        if (unseenTurn == null && info.getModel().hasFit() && !scenario.hasIdealAxes(controller.device())) {
            unseenTurn = UnseenTurn.of(controller, gates);
        }
        gateErrors.clear();
        startStep = steps;
        startNanos = System.nanoTime();
        for (Coprocessor.GatePulse gate : gates) {
            ComplexMatrix owed = controller.owedRotation();
            double[] samples = controller.begin(gate);
            MarkTarget.Builder target = MarkTarget.newBuilder().setSteps(samples.length / channels);
            if (gate.gate().size() == owed.size()) {
                // The frames make the rest of the gate.
                target.setGate(Messages.of(
                        controller.owedRotation().adjoint().times(gate.gate()).times(owed)));
            }
            stream(Mark.newBuilder().setLabel(gate.label()).setTarget(target).build(), samples);
            stream(NO_GATE, gap);
        }
        stream(NO_GATE, new double[channels * info.getPipelineDelay()]);
        while (!inFlight.isEmpty()) {
            receive(link.take());
        }
        tally.played(steps - startStep, System.nanoTime() - startNanos);
        return List.copyOf(gateErrors);
    }

    private void stream(Mark mark, double[] samples) {
        String gate = mark.getLabel();
        for (int from = 0; from < samples.length; from += pace.batch() * channels) {
            int to = Math.min(samples.length, from + pace.batch() * channels);
            TrackRequest.Builder request = Messages.samples(samples, from, to);
            if (from == 0 && !gate.isEmpty()) {
                request.setMark(mark);
                truth = ComplexMatrix.identity(truth.size());
            }
            for (int at = from; at < to; at += channels) {
                truth = controller.tick(samples, at, truth);
                ComplexMatrix seen = unseenTurn == null ? truth : unseenTurn.seen(truth);
                unanswered.add(new Played(
                        gate,
                        Arrays.copyOfRange(samples, at, at + channels),
                        seen,
                        !gate.isEmpty() && at + channels == samples.length));
                pipeline.add(seen);
                if (pipeline.size() > info.getPipelineDelay() + 1) {
                    pipeline.remove();
                }
                steps++;
            }
            if (steps > info.getPipelineDelay()) {
                request.setReference(Messages.of(pipeline.element()));
            }
            TrackRequest built = request.build();
            long due = awaitTurn();
            link.send(built, spareNanos(due));
            inFlight.add(new Sent(steps, due));
        }
    }

    /** The time that is left before the message after the one that was due then. */
    private long spareNanos(long due) {
        return pace.rate() == 0 ? Long.MAX_VALUE : due + (long) (pace.batch() * 1e9 / pace.rate()) - System.nanoTime();
    }

    /** Waits until the next message may leave, and gives the time at which it was due. */
    private long awaitTurn() {
        while (inFlight.size() >= (pace.rate() == 0 ? 1 : MOST_IN_FLIGHT)) {
            receive(link.take());
        }
        if (pace.rate() == 0) {
            return System.nanoTime();
        }
        long due = startNanos + (long) ((steps - startStep) * 1e9 / pace.rate());
        for (long left = due - System.nanoTime(); left > 0; left = due - System.nanoTime()) {
            TrackLink.Arrival arrival = link.poll();
            if (arrival != null) {
                receive(arrival);
            } else if (Thread.interrupted()) {
                throw Exceptions.propagate(new InterruptedException());
            } else if (left > SPIN_NANOS) {
                LockSupport.parkNanos(Math.min(left - SPIN_NANOS, LONGEST_PARK_NANOS));
            } else {
                Thread.onSpinWait();
            }
        }
        return due;
    }

    private void receive(TrackLink.Arrival arrival) {
        Estimates estimates = arrival.estimates();
        if (estimates.getStepCount() == 0) {
            return;
        }
        Sent sent = inFlight.element();
        long latency = arrival.nanos() - sent.dueNanos();
        if (estimates.getFirstStep() + estimates.getStepCount() > sent.lastStep()) {
            inFlight.remove();
            tally.answered(latency, pace);
        }

        for (int row = (int) Math.max(0, info.getPipelineDelay() + 1 - estimates.getFirstStep());
                row < estimates.getStepCount();
                row++) {
            Played played = unanswered.remove();
            double error = trackingError(played.truth(), Messages.unitary(estimates, row));
            recorder.accept(new Step(
                    played.gate(),
                    played.sample(),
                    Messages.coordinates(estimates, row),
                    error,
                    estimates.getErrorEstimate(row),
                    latency * 1e-9));
            if (played.endsGate()) {
                gateErrors.add(error);
                tally.gateEnded(error);
            }
        }
    }

    /** The infidelity of an estimate, over the states that begin in the computational levels. */
    private double trackingError(ComplexMatrix exact, ComplexMatrix estimate) {
        int levels = controller.device().levels();
        return levels == exact.size()
                ? Fidelity.infidelity(exact, estimate)
                : Fidelity.infidelity(
                        ComplexMatrix.identity(levels),
                        layout.computationalFirst(exact.adjoint().times(estimate)));
    }

    @Override
    public void close() {
        link.close();
    }
}
