package io.echogate.core.twin;

import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.core.Streams;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.RandomPulses;
import io.echogate.core.lie.Su2Chart;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.synthesis.FittedPlant;
import io.echogate.core.track.Estimator;
import io.echogate.core.track.Trajectory;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TwinTrackingTest {
    private static double[] pulse(Device device) {
        double[] samples = new RandomPulses(device).next(new Random(5), 0.4);
        return Arrays.copyOf(samples, Math.min(samples.length, 64 * device.channels()));
    }

    private static double play(Estimator tracker, double[] samples, Device device) {
        int rows = samples.length / device.channels();
        Trajectory out = Trajectory.of(device.dimension(), rows);
        tracker.run(samples, 0, rows, out);
        return out.errors()[rows - 1];
    }

    /** By synthesis's own way through the lines and the chip, without the ring-down. */
    private static ComplexMatrix gate(FittedPlant plant, double[] samples) {
        int channels = plant.device().channels();
        double[] felt = FourierGrid.interleave(plant.deliver(
                        FourierGrid.separate(samples, channels),
                        IntStream.range(0, channels).toArray())
                .felt());
        return plant.chip()
                .propagate(Arrays.copyOf(
                        felt, samples.length / channels * plant.chip().channels()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"paper-qubit", "transmon", "flux-pair", "cr-pair"})
    void theStreamIsTheTwinsGateAndItsEstimateIsTheMeanOverTheUncertainty(String name) {
        Device device = BuiltInDevices.named(name);
        DeviceTwin twin = SureTwin.of(device);
        FittedPlant plant = twin.plant();
        double[] samples = pulse(device);
        Estimator tracker = new TwinTracking(twin).start();
        double estimate = play(tracker, samples, device);
        ComplexMatrix gate = gate(plant, samples);
        assertThat(Fidelity.infidelity(gate, tracker.unitary())).isLessThan(1e-12);
        Random random = new Random(9);
        double mean = DoubleStream.generate(() -> {
                    double[] doubts = DoubleStream.generate(random::nextGaussian)
                            .limit(plant.doubts())
                            .toArray();
                    ComplexMatrix other = gate((FittedPlant) plant.supposing(doubts), samples);
                    return Fidelity.infidelity(
                            ComplexMatrix.identity(device.levels()),
                            device.layout().computationalFirst(gate.adjoint().times(other)));
                })
                .limit(30)
                .average()
                .orElseThrow();
        assertThat(estimate).isBetween(mean / 2, mean * 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"paper-qubit", "transmon", "zz-pair"})
    void blocksGiveTheStepwiseStreamHoweverItIsCut(String name) {
        Device device = BuiltInDevices.named(name);
        TwinTracking tracking = new TwinTracking(SureTwin.of(device));
        double[] samples = Streams.noise(device, 300, 5);
        Estimator stepwise = tracking.startStepwise();
        Trajectory whole = Streams.whole(tracking.start(), device, samples);
        Streams.assertAgreeToRounding(whole, Streams.whole(stepwise, device, samples));
        assertThat(Streams.inPieces(tracking::start, device, samples))
                .usingRecursiveComparison()
                .isEqualTo(whole);
        Estimator resumed = tracking.start();
        resumed.restore(stepwise.snapshot());
        Streams.assertAgreeToRounding(
                Streams.whole(resumed, device, samples), Streams.whole(stepwise, device, samples));
    }

    @Test
    void aSteadyBiasGrowsWithTheSquareOfTheTimeSinceTheMark() {
        Device device = BuiltInDevices.named("transmon");
        Estimator tracker = new TwinTracking(SureTwin.of(device)).start();
        double early = play(tracker, new double[2 * 100], device);
        tracker.mark(ComplexMatrix.identity(3));
        assertThat(play(tracker, new double[2 * 1000], device) / early).isBetween(99.0, 101.0);
    }

    @Test
    void theLinesRunOnThroughMarksAndCheckpoints() {
        Device device = BuiltInDevices.named("transmon");
        TwinTracking tracking = new TwinTracking(SureTwin.of(device));
        double[] samples = pulse(device);
        Estimator whole = tracking.start();
        Estimator marked = tracking.start();
        Estimator resumed = tracking.start();
        play(whole, samples, device);
        play(marked, samples, device);
        ComplexMatrix first = marked.unitary();
        resumed.restore(whole.snapshot());
        marked.mark(ComplexMatrix.identity(3));
        assertThat(resumed.activity()).isEqualTo(whole.activity()).isNotEmpty();
        assertThat(play(resumed, samples, device)).isEqualTo(play(whole, samples, device));
        assertThat(resumed.unitary().toInterleaved()).isEqualTo(whole.unitary().toInterleaved());
        play(marked, samples, device);
        assertThat(Fidelity.infidelity(whole.unitary(), marked.unitary().times(first)))
                .isLessThan(1e-13);
        assertThat(Fidelity.infidelity(first, marked.unitary())).isGreaterThan(1e-8);
    }

    @Test
    void aQubitsAnglesAreThoseOfEveryOtherTracker() {
        Device device = BuiltInDevices.named("paper-qubit");
        Estimator tracker = new TwinTracking(SureTwin.of(device)).start();
        Trajectory out = Trajectory.of(2, 64);
        tracker.run(pulse(device), 0, 64, out);
        assertThat(Su2Chart.quaternion(Arrays.copyOfRange(out.xi(), 3 * 63, 3 * 64))
                        .toMatrix()
                        .distance(tracker.unitary()))
                .isLessThan(1e-9);
    }
}
