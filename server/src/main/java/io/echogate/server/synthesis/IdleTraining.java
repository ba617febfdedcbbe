package io.echogate.server.synthesis;

import io.echogate.core.atlas.Family;
import io.echogate.server.calls.JobScheduler;
import io.echogate.server.models.AtlasSupply;
import io.echogate.server.models.KnownDevice;
import io.echogate.server.models.ModelResolver;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Trains the atlases that searches went without, one at a time, once the server has nothing else to do. */
final class IdleTraining {
    /** A command's embedded server is gone before this much idle time has passed. */
    private static final Duration QUIET = Duration.ofSeconds(2);

    private static final int MOST_WISHES = 8;

    private final AtlasSupply atlases;
    private final JobScheduler scheduler;
    private final Map<String, Mono<?>> wishes = new LinkedHashMap<>();

    IdleTraining(AtlasSupply atlases, JobScheduler scheduler) {
        this.atlases = atlases;
        this.scheduler = scheduler;
    }

    synchronized void wish(KnownDevice known, Family family) {
        boolean watching = !wishes.isEmpty();
        if (wishes.size() < MOST_WISHES) {
            wishes.putIfAbsent(known.key() + family.label(), atlases.trained(known, family, ModelResolver.UNFOLLOWED));
        }
        if (!watching) {
            lookLater();
        }
    }

    private void lookLater() {
        Schedulers.parallel().schedule(this::look, QUIET.toMillis() / 2, TimeUnit.MILLISECONDS);
    }

    private synchronized void look() {
        if (scheduler.isClosed()) {
            return;
        }
        if (!scheduler.idleFor(QUIET)) {
            lookLater();
            return;
        }
        String key = wishes.keySet().iterator().next();
        // Nobody waits for it. If it fails, the next search starts cold and wishes again.
        Objects.requireNonNull(wishes.get(key))
                .onErrorComplete()
                .doFinally(signal -> granted(key))
                .subscribe();
    }

    private synchronized void granted(String key) {
        wishes.remove(key);
        if (!wishes.isEmpty()) {
            lookLater();
        }
    }
}
