package io.echogate.server.models;

import io.echogate.core.input.InvalidInputException;
import io.echogate.server.calls.Failures;
import io.echogate.server.calls.JobScheduler;
import io.echogate.v1.ModelInfo;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** Models that can be trained again: in memory, then on disk, and otherwise trained, once however many ask at a time. */
public final class ModelCache {
    /** Part of every file's name, so raising it drops every cached model. To replace one kind, change that kind's key. */
    private static final int RECIPE = 1;

    private final ModelFolder folder;
    private final long mostBytes;
    private final Consumer<String> notices;
    private final JobScheduler scheduler;
    private final LruCache<String, Object> loaded = new LruCache<>(48);
    private final Map<String, Job> jobs = new ConcurrentHashMap<>();

    /** How to make one model. The key names its content, and the task describes it to a waiting user. */
    public record Recipe<T>(
            String key,
            String task,
            Class<T> type,
            Function<DoubleConsumer, T> train,
            Function<T, byte[]> write,
            Function<byte[], T> read) {}

    private record Job(CompletableFuture<Object> result, List<ObjDoubleConsumer<String>> followers) {}

    public ModelCache(Path home, long mostBytes, Consumer<String> notices, JobScheduler scheduler) {
        this.mostBytes = mostBytes;
        this.notices = notices;
        this.scheduler = scheduler;
        folder = new ModelFolder(home.resolve("cache"));
    }

    /** A training runs on when its callers leave, so that the next finds it done. The follower hears the task and the fraction done. */
    public <T> Mono<T> obtain(Recipe<T> recipe, ObjDoubleConsumer<String> follower) {
        return Mono.defer(() -> {
                    Object known = loaded.get(recipe.key());
                    if (known != null) {
                        return Mono.just(known);
                    }
                    Job fresh = new Job(new CompletableFuture<>(), new CopyOnWriteArrayList<>());
                    Job running = jobs.putIfAbsent(recipe.key(), fresh);
                    Job job = running != null ? running : fresh;
                    job.followers().add(follower);
                    if (running == null) {
                        start(recipe, job);
                    }
                    return Mono.fromFuture(job.result().copy(), false)
                            .doFinally(signal -> job.followers().remove(follower));
                })
                .cast(recipe.type());
    }

    /** The model if it is in memory or on disk, and otherwise empty. It neither trains nor waits for a training. */
    public <T> Mono<T> cached(Recipe<T> recipe) {
        return Mono.defer(() -> Mono.justOrEmpty(loaded.get(recipe.key())))
                .cast(recipe.type())
                .switchIfEmpty(Failures.offLoop(() -> read(recipe))
                        .flatMap(Mono::justOrEmpty)
                        .doOnNext(model -> loaded.put(recipe.key(), model)));
    }

    /** Puts a model that was trained elsewhere in memory and on disk, and returns it. Blocks. */
    public <T> T keep(Recipe<T> recipe, T model) {
        loaded.put(recipe.key(), store(recipe, model));
        return model;
    }

    private static String fileName(Recipe<?> recipe) {
        return Packer.digestOf(
                        new Packer("EGKY").integer(RECIPE).text(recipe.key()).finish())
                .substring(0, 32);
    }

    private <T> void start(Recipe<T> recipe, Job job) {
        double[] told = {-1};
        Mono<T> training = scheduler.train(turn -> store(recipe, recipe.train().apply(fraction -> {
            turn.pause();
            if (fraction != told[0]) {
                told[0] = fraction;
                job.followers().forEach(follower -> follower.accept(recipe.task(), fraction));
            }
        })));
        // Another job may have finished since the caller looked.
        cached(recipe)
                .switchIfEmpty(training)
                .subscribe(
                        model -> {
                            loaded.put(recipe.key(), model);
                            jobs.remove(recipe.key());
                            job.result().complete(model);
                        },
                        error -> {
                            jobs.remove(recipe.key());
                            job.result().completeExceptionally(error);
                        });
    }

    private <T> Optional<T> read(Recipe<T> recipe) {
        try {
            return folder.read(fileName(recipe)).map(recipe.read());
        } catch (IOException | InvalidInputException e) {
            notices.accept("the cached " + recipe.task() + " is damaged, and will be trained again");
            return Optional.empty();
        }
    }

    private <T> T store(Recipe<T> recipe, T model) {
        try {
            folder.write(fileName(recipe), recipe.write().apply(model));
            folder.trim(mostBytes);
        } catch (IOException e) {
            notices.accept(
                    "cannot cache the " + recipe.task() + " in " + folder.folder() + ": " + ModelFolder.reason(e));
        }
        return model;
    }

    /** The entries on disk that a reader accepts, read as they are asked for. Blocks. */
    <T> Stream<T> entries(Function<byte[], T> reader) {
        return folder.names().stream().flatMap(name -> {
            try {
                return folder.read(name).map(reader).stream();
            } catch (IOException | InvalidInputException e) {
                return Stream.empty();
            }
        });
    }

    /** The readable entries on disk. Blocks. */
    List<ModelInfo> list() {
        return entries(ModelInfos::ofCached)
                .sorted(Comparator.comparing(
                                (ModelInfo info) -> info.getDevice().getName())
                        .thenComparing(ModelInfo::getKind)
                        .thenComparing(ModelInfo::getName))
                .toList();
    }
}
