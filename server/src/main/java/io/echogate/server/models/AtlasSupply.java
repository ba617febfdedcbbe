package io.echogate.server.models;

import io.echogate.core.atlas.AtlasTraining;
import io.echogate.core.atlas.Family;
import io.echogate.core.atlas.GateFamily;
import io.echogate.core.atlas.TrainedAtlas;
import io.echogate.core.device.Device;
import io.echogate.core.device.Plant;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import reactor.core.publisher.Mono;

/** Finds atlases in the cache, or trains them. */
public final class AtlasSupply {
    private static final long TRAINING_SEED = 1;
    private final ModelCache cache;

    public AtlasSupply(ModelCache cache) {
        this.cache = cache;
    }

    public Mono<TrainedAtlas> trained(KnownDevice known, Family family, ObjDoubleConsumer<String> follower) {
        return cache.obtain(recipe(known, family), follower);
    }

    /** Empty unless it has been trained. */
    public Mono<TrainedAtlas> cached(KnownDevice known, Family family) {
        return cache.cached(recipe(known, family));
    }

    /** Through a twin with fitted physics. An update of the twin needs a new one. */
    public Mono<TrainedAtlas> trained(
            KnownDevice known, Family family, TwinStore.Stored twin, ObjDoubleConsumer<String> follower) {
        return cache.obtain(recipe(known, family, twin), follower);
    }

    public Mono<TrainedAtlas> cached(KnownDevice known, Family family, TwinStore.Stored twin) {
        return cache.cached(recipe(known, family, twin));
    }

    /** The atlas that seeded experiment designs rest on. */
    Mono<TrainedAtlas> straight(KnownDevice known, GateFamily family) {
        return cache.obtain(
                recipe(
                        known,
                        family,
                        "",
                        "",
                        progress -> AtlasTraining.trainStraight(known.device(), family, TRAINING_SEED, progress)),
                ModelResolver.UNFOLLOWED);
    }

    private static ModelCache.Recipe<TrainedAtlas> recipe(KnownDevice known, Family family) {
        Device device = known.device();
        return recipe(
                known,
                family,
                device.levels() == 2 ? "gentle " : "",
                "",
                progress -> AtlasTraining.trainAny(Plant.exact(device), family, TRAINING_SEED, progress));
    }

    private static ModelCache.Recipe<TrainedAtlas> recipe(KnownDevice known, Family family, TwinStore.Stored twin) {
        return recipe(
                known,
                family,
                twin.digest() + " ",
                twin.name(),
                progress ->
                        AtlasTraining.trainAny(twin.plant().reshaped(known.device()), family, TRAINING_SEED, progress));
    }

    private static ModelCache.Recipe<TrainedAtlas> recipe(
            KnownDevice known, Family family, String kind, String twin, Function<DoubleConsumer, TrainedAtlas> train) {
        Device device = known.device();
        return new ModelCache.Recipe<>(
                kind + family.label() + " " + known.key(),
                family.label() + " atlas for " + (twin.isEmpty() ? device.name() : "twin " + twin),
                TrainedAtlas.class,
                train,
                atlas -> AtlasFiles.write(new AtlasFiles.Stored(device, atlas, twin)),
                file -> AtlasFiles.read(file).atlas());
    }
}
