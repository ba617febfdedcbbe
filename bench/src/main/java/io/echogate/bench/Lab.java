package io.echogate.bench;

import io.echogate.core.device.Device;
import io.echogate.core.synthesis.Assurance;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.core.synthesis.VirtualZ;
import io.echogate.core.twin.DeviceTwin;
import io.echogate.core.twin.SequenceDesign;
import io.echogate.core.twin.Trial;
import io.echogate.core.twin.TwinFit;
import io.echogate.sim.HiddenDevice;
import io.echogate.sim.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A hidden device with the counts that have been spent on it so far. */
final class Lab {
    static final int SHOTS = 1000;

    private final Device device;
    private final HiddenDevice hidden;
    private final List<Trial> trials = new ArrayList<>();

    /** The true and the predicted errors of a set of gates, each with an entry a gate. */
    record Tuned(double[] alone, double[] backToBack, List<Assurance> assurances, boolean reached) {
        double expected() {
            return assurances.stream()
                    .mapToDouble(Assurance::expected)
                    .average()
                    .orElseThrow();
        }
    }

    Lab(Device device, Scenario scenario, long seed) {
        this.device = device;
        hidden = new HiddenDevice(device, scenario, seed);
    }

    Device device() {
        return device;
    }

    HiddenDevice hidden() {
        return hidden;
    }

    List<Trial> trials() {
        return trials;
    }

    /** Designs sequences, plays them and keeps their counts. */
    void play(@Nullable DeviceTwin earlier, @Nullable Goal target, int count, int longest, int shots, long seed) {
        List<double[]> sequences = new ArrayList<>();
        new SequenceDesign(device, earlier, target, longest, seed, () -> {}).draw(count, sequences::add);
        List<Map<String, Long>> counts = hidden.counts(sequences, shots);
        IntStream.range(0, count).forEach(n -> trials.add(new Trial(sequences.get(n), List.of(), counts.get(n))));
    }

    TwinFit fitting() {
        return new TwinFit(device, List.copyOf(trials), fraction -> {});
    }

    /** Finds each gate through the twin, and judges it on the hidden device. */
    Tuned tune(DeviceTwin twin, List<Goal> goals, HiddenDevice.Axes axes) {
        List<Outcome> outcomes = outcomes(goals, new Synthesizer.Models(null, twin.plant(), true));
        List<HiddenDevice.Gate> gates = playable(goals, outcomes);
        return new Tuned(
                hidden.eachAlone(gates, axes),
                hidden.eachBackToBack(gates, axes),
                outcomes.stream()
                        .map(outcome -> Objects.requireNonNull(outcome.budget().assurance()))
                        .toList(),
                outcomes.stream().allMatch(Outcome::reached));
    }

    List<HiddenDevice.Gate> pulses(List<Goal> goals, Synthesizer.Models models) {
        return playable(goals, outcomes(goals, models));
    }

    private List<Outcome> outcomes(List<Goal> goals, Synthesizer.Models models) {
        return goals.stream()
                .map(goal -> new Synthesizer(device).run(goal, models))
                .toList();
    }

    private static List<HiddenDevice.Gate> playable(List<Goal> goals, List<Outcome> outcomes) {
        return IntStream.range(0, goals.size())
                .mapToObj(n -> {
                    Iterate best = outcomes.get(n).best();
                    return new HiddenDevice.Gate(
                            goals.get(n).gate(),
                            best.pulse().samples(),
                            Optional.ofNullable(best.virtualZ())
                                    .map(VirtualZ::angles)
                                    .orElse(null));
                })
                .toList();
    }
}
