package io.echogate.server.synthesis;

import io.echogate.core.atlas.QubitPasses;
import io.echogate.core.device.Device;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.server.calls.JobScheduler;
import io.echogate.server.calls.Meters;
import io.echogate.v1.SynthesizeResponse;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the search of one plan, the same way for every kind of call. Safe for any thread. */
final class Searches {
    private final IdleTraining idle;
    private final Meters meters;

    /** Those of the last device and atlas that had any. */
    private volatile @Nullable QubitPasses passes;

    Searches(IdleTraining idle, Meters meters) {
        this.idle = idle;
        this.meters = meters;
    }

    void wishForAtlas(SynthesisPlan plan) {
        plan.wantedAtlas().ifPresent(family -> idle.wish(plan.choice().known(), family));
    }

    /** Gives the last message. The follower hears of each improvement, and the checkpoint runs whenever the search pauses. */
    SynthesizeResponse run(
            SynthesisPlan plan, JobScheduler.Turn turn, Consumer<Iterate> follower, Runnable checkpoint) {
        long start = System.nanoTime();
        try {
            QubitPasses quick = passesFor(plan);
            Iterate pass = quick == null ? null : quick.reach(plan.goal());
            if (pass != null) {
                follower.accept(pass);
            }
            Outcome outcome = pass != null
                    ? new Outcome(pass, true, "")
                    : search(
                            plan,
                            quick == null ? plan.models() : Synthesizer.Models.of(quick),
                            new Listener(turn, follower, checkpoint));
            meters.synthesized(
                    outcome.reached() ? "reached" : "unreached",
                    outcome.best().iterations(),
                    System.nanoTime() - start);
            return plan.last(outcome);
        } catch (CancellationException e) {
            meters.synthesized("cancelled", 0, System.nanoTime() - start);
            throw e;
        }
    }

    private @Nullable QubitPasses passesFor(SynthesisPlan plan) {
        Device device = plan.choice().device();
        QubitPasses known = passes;
        if (known == null || !known.serves(device, plan.models())) {
            known = QubitPasses.of(device, plan.models());
            if (known == null) {
                return null;
            }
            passes = known;
        }
        return known;
    }

    private static Outcome search(SynthesisPlan plan, Synthesizer.Models models, Listener listener) {
        Synthesizer synthesizer = plan.choice().known().synthesizer();
        Outcome found = synthesizer.run(plan.goal(), models, listener);
        return plan.budgeted() ? synthesizer.withBudget(found, plan.goal(), models, listener::pause) : found;
    }

    private record Listener(JobScheduler.Turn turn, Consumer<Iterate> follower, Runnable checkpoint)
            implements Synthesizer.Listener {
        @Override
        public void improved(Iterate iterate) {
            follower.accept(iterate);
        }

        @Override
        public void pause() {
            checkpoint.run();
            turn.pause();
        }

        @Override
        public boolean coreIsSpare() {
            return turn.coreIsSpare();
        }

        @Override
        public long nanoTime() {
            return turn.nanoTime();
        }
    }
}
