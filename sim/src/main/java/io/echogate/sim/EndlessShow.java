package io.echogate.sim;

import io.echogate.core.device.Device;
import java.util.List;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Plays gates slowly enough to watch, until the thread is interrupted: on an ideal qubit, and in a closed loop on a drifting one. */
public final class EndlessShow {
    private static final Pace SLOW = Pace.at(100, 1);
    private static final int ROUNDS_A_LAP = 2;

    private EndlessShow() {}

    public static void play(Coprocessor coprocessor, List<Coprocessor.GatePulse> gates, int experiments) {
        Device device = coprocessor.device();
        Controller ideal = new Controller(device, Scenario.named("ideal", device), 0);
        Player player = new Player(
                ideal,
                coprocessor.client(),
                coprocessor.stream("ideal qubit", "").build(),
                SLOW,
                new Tally(),
                step -> {});
        // A failure of the server shows on the caller's thread too, which reports it.
        Disposable steady = Mono.fromRunnable(() -> player.play(gates))
                .repeat()
                .onErrorComplete()
                .subscribeOn(Schedulers.boundedElastic())
                .subscribe();
        try (player;
                ScratchTwin twin = new ScratchTwin(coprocessor)) {
            Controller drifting = new Controller(device, Scenario.named("drifting", device), 1);
            ExperimentDesign design = new ExperimentDesign(coprocessor, 2);
            twin.fit(design.run(drifting, experiments, ScratchTwin.SHOTS));
            ClosedLoop loop =
                    new ClosedLoop(drifting, coprocessor, design, twin, coprocessor.again(gates, twin.name()));
            while (true) {
                for (int round = 0; round < ROUNDS_A_LAP; round++) {
                    loop.advance(ClosedLoop.EXPERIMENTS_A_ROUND, ClosedLoop.FORGETTING);
                }
                try (Player lap = new Player(
                        drifting,
                        coprocessor.client(),
                        coprocessor.stream("drifting qubit, closed loop", twin.name())
                                .build(),
                        SLOW,
                        new Tally(),
                        step -> {})) {
                    loop.tell(lap);
                    lap.play(loop.gates());
                }
            }
        } finally {
            steady.dispose();
        }
    }
}
