package io.echogate.server.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;

class SpareCoreTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final JobScheduler scheduler = new JobScheduler(Meters.NONE, 2);
    private final StreamActivity streams = new StreamActivity(Meters.NONE);

    @AfterEach
    void close() {
        scheduler.close();
    }

    private static Disposable endless(JobScheduler.Team team) throws InterruptedException {
        CountDownLatch begun = new CountDownLatch(1);
        Disposable job = team.synthesize(turn -> {
                    begun.countDown();
                    while (true) {
                        turn.pause();
                        LockSupport.parkNanos(100_000);
                    }
                })
                .subscribe();
        assertThat(begun.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
        return job;
    }

    @Test
    void aLoneJobHasASpareCoreUnlessAStreamSteps() {
        scheduler.deferTo(streams);
        streams.streamsChanged(1);
        assertThat(scheduler.synthesize(JobScheduler.Turn::coreIsSpare).block(PATIENCE))
                .isTrue();
        streams.tracked(1, 0, 0);
        assertThat(scheduler.synthesize(JobScheduler.Turn::coreIsSpare).block(PATIENCE))
                .isFalse();
        streams.tracked(1, 0, 0);
        assertThat(scheduler.new Team().room()).isEqualTo(1);
        streams.streamsChanged(-1);
        assertThat(scheduler.new Team().room()).isEqualTo(2);
    }

    @Test
    void aTeamHasEveryCoreOnlyWhileItIsAlone() throws InterruptedException {
        JobScheduler.Team team = scheduler.new Team();
        Disposable first = endless(team);
        Disposable second = endless(team);
        assertThat(team.room()).isEqualTo(2);
        assertThat(scheduler
                        .synthesize(turn -> team.room() + " " + turn.coreIsSpare())
                        .block(PATIENCE))
                .isEqualTo("1 false");
        first.dispose();
        second.dispose();
    }

    @Test
    void oneProcessorHasNoneToSpare() {
        try (JobScheduler single = new JobScheduler(Meters.NONE, 1)) {
            assertThat(single.synthesize(JobScheduler.Turn::coreIsSpare).block(PATIENCE))
                    .isFalse();
            assertThat(single.new Team().room()).isEqualTo(1);
        }
    }
}
