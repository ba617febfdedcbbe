package io.echogate.server.synthesis;

import io.echogate.core.atlas.Family;
import io.echogate.core.device.Device;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.server.calls.Goals;
import io.echogate.server.calls.JobScheduler;
import io.echogate.server.models.DeviceFigures;
import io.echogate.server.models.ModelResolver;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Plans the targets of one call. Finding the models can take longer than a search, so gates of one family share
 * them. Safe for any thread.
 */
final class SharedPlans {
    /** A plan without an atlas is made afresh after this long, in case one has been trained since. */
    private static final long STALE_NANOS = 1_000_000_000;

    private final SynthesizeRequest setup;
    private final ModelResolver resolver;
    private final Searches searches;
    private final ObjDoubleConsumer<String> follower;
    private final Map<Optional<Family>, Shared> byFamily = new ConcurrentHashMap<>();
    private volatile @Nullable Ground ground;

    /** What holds for every gate on the device. */
    private record Ground(Device device, List<String> notices, List<Family> families) {
        Optional<Family> familyOf(Goal goal) {
            for (Family family : families) {
                if (family.contains(goal.gate())) {
                    return Optional.of(family);
                }
            }
            return Optional.empty();
        }
    }

    private record Shared(SynthesisPlan plan, long batchSize, long made) {
        /** A twin may have been updated just before a target was sent, so its plan must be younger than the target. */
        boolean holdsFor(long size, long arrived) {
            return (plan.choice().stored() == null || made - arrived > 0)
                    && (plan.models().atlas() != null || (size == batchSize && System.nanoTime() - made < STALE_NANOS));
        }
    }

    /** The follower hears of trainings. */
    SharedPlans(
            SynthesizeRequest setup, ModelResolver resolver, Searches searches, ObjDoubleConsumer<String> follower) {
        this.setup = setup;
        this.resolver = resolver;
        this.searches = searches;
        this.follower = follower;
    }

    /** May wait for a training. */
    SynthesisPlan of(Backlog.Task task, JobScheduler.Turn turn) {
        Target target = task.target;
        long batchSize = Math.max(setup.getBatchSize(), Long.highestOneBit(task.number));
        Ground known = ground;
        if (known != null && !target.hasTransfer()) {
            List<String> notices = new ArrayList<>(known.notices());
            Goal goal = Goals.of(setup, target, known.device(), notices);
            // The rest of the check does not depend on the gate, and has been passed.
            if (goal.gate().size() != known.device().levels()) {
                Synthesizer.check(known.device(), goal);
            }
            Shared shared = byFamily.get(known.familyOf(goal));
            if (shared != null && shared.holdsFor(batchSize, task.arrived)) {
                SynthesisPlan plan = shared.plan();
                return new SynthesisPlan(
                        plan.choice(), goal, plan.models(), notices, plan.wantedAtlas(), plan.budgeted());
            }
        }
        return afresh(target, batchSize, turn);
    }

    private SynthesisPlan afresh(Target target, long batchSize, JobScheduler.Turn turn) {
        long made = System.nanoTime();
        SynthesisPlan plan = turn.await(SynthesisPlan.of(
                setup.toBuilder().setTarget(target).setBatchSize(batchSize).build(), resolver, follower));
        searches.wishForAtlas(plan);
        Device device = plan.choice().device();
        if (!target.hasTransfer()) {
            List<String> notices = new ArrayList<>(DeviceFigures.warnings(device));
            notices.addAll(plan.choice().known().notices());
            Ground known =
                    new Ground(device, notices, Family.of(device, plan.goal().virtualZ()));
            byFamily.put(known.familyOf(plan.goal()), new Shared(plan, batchSize, made));
            ground = known;
        }
        return plan;
    }
}
