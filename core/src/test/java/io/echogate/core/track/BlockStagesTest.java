package io.echogate.core.track;

import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.core.Streams;
import io.echogate.core.Trained;
import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.lie.EulerChart;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.ReservoirDesign;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockStagesTest {
    /** With no zero in any operator. Its drift turns a state by about this much in a step. */
    private static Device dense(int size, int channels, double turn) {
        Random random = new Random(size);
        Device like = BuiltInDevices.named("zz-pair");
        List<Device.Control> controls = IntStream.range(0, channels)
                .mapToObj(c -> new Device.Control("u" + c, hermitian(size, random), 2))
                .toList();
        ComplexMatrix drift = hermitian(size, random).times(turn / like.dt());
        return new Device("dense", drift, controls, List.of(), size, like.shape(), false, Map.of());
    }

    private static ComplexMatrix hermitian(int size, Random random) {
        ComplexMatrix unitary = ComplexMatrix.haar(size, random);
        return unitary.plus(unitary.adjoint()).times(0.5);
    }

    /** Untrained, and with a recurrence strong enough to show. */
    private static ForwardModel anyModel(Device device, ForwardModel.Kind kind) {
        Reservoir reservoir = new ReservoirDesign(16, 2, 0.2, 1, 0.1, 0.5, 16).build(device.channelLimits(), 1);
        Random random = new Random(2);
        double[][] weights = Stream.generate(
                        () -> random.doubles(reservoir.features(), -0.2, 0.2).toArray())
                .limit((long) device.dimension() * device.dimension() - 1)
                .toArray(double[][]::new);
        return ForwardModel.unvalidated(device, kind, reservoir, new Readout(weights), reservoir.restState());
    }

    @ParameterizedTest
    @CsvSource({"3, 1, 0", "3, 2, 2", "4, 3, 0", "5, 4, 1", "8, 6, 0"})
    void aTrackerInBlocksIsTheStepwiseOne(int size, int channels, double turn) {
        Device device = dense(size, channels, turn);
        ForwardModel model = anyModel(device, ForwardModel.Kind.RELATIVE_STEP);
        double[] samples = Streams.noise(device, 200, 50);
        Trajectory whole = Streams.whole(new Tracker(model), device, samples);
        Streams.assertAgreeToRounding(whole, Streams.whole(Tracker.stepwise(model, 0), device, samples));
        assertThat(Streams.inPieces(() -> new Tracker(model), device, samples))
                .usingRecursiveComparison()
                .isEqualTo(whole);
    }

    @Test
    void goesOnFromTheSnapshotOfAStepwiseTracker() {
        ForwardModel model = Trained.tracker("transmon");
        double[] samples = Streams.noise(model.device(), 100, 1);
        Tracker stepwise = Tracker.stepwise(model, 0);
        stepwise.play(samples);
        Tracker resumed = new Tracker(model);
        resumed.restore(stepwise.snapshot());
        Streams.assertAgreeToRounding(
                Streams.whole(resumed, model.device(), samples), Streams.whole(stepwise, model.device(), samples));
    }

    @Test
    void theFirstReleasesModelsKeepEveryBit() {
        Device device = BuiltInDevices.named("transmon");
        ForwardModel model = anyModel(device, ForwardModel.Kind.STEP);
        double[] samples = Streams.noise(device, 100, 1);
        assertThat(Streams.whole(new Tracker(model), device, samples))
                .usingRecursiveComparison()
                .isEqualTo(Streams.whole(Tracker.stepwise(model, 0), device, samples));
    }

    @Test
    void theReservoirDoesTheWork() {
        ForwardModel model = Trained.tracker("transmon");
        double[] samples = Streams.noise(model.device(), 100, 1);
        Tracker whole = new Tracker(model);
        Tracker bare = new Tracker(model.withReadout(Trained.withoutNodes(model.readout(), model.reservoir())));
        whole.play(samples);
        bare.play(samples);
        assertThat(bare.unitary().distance(whole.unitary())).isGreaterThan(1e-2);
    }

    /** Longer than the period of polishing, and with steps that must be halved beside steps that need not be. */
    @ParameterizedTest
    @CsvSource({"2, 3, 0.1", "3, 2, 0", "3, 1, 40", "4, 4, 1", "5, 2, 0.3", "8, 3, 0.5"})
    void anIntegratorInBlocksIsExact(int size, int channels, double turn) {
        Device device = dense(size, channels, turn);
        double[] samples = Streams.noise(device, size > 4 ? 150 : 1100, 19);
        ComplexMatrix truth = ComplexMatrix.identity(size);
        for (int at = 0; at < samples.length; at += channels) {
            truth = device.hamiltonian(samples, at)
                    .traceless()
                    .times(0, -device.dt())
                    .exp()
                    .times(truth);
        }
        Estimator integrator = new BlockIntegrator(device);
        Trajectory whole = Streams.whole(integrator, device, samples);
        double distance = integrator.unitary().distance(truth);
        assertThat(distance).isLessThan(1e-10);
        assertThat(whole.errors()[whole.capacity() - 1]).isBetween(distance * distance / size, 1e-18);
        double[] xi = Arrays.copyOfRange(whole.xi(), whole.xi().length - (size * size - 1), whole.xi().length);
        assertThat(EulerChart.element(size, xi).distance(truth)).isLessThan(1e-10);
        assertThat(Streams.inPieces(() -> new BlockIntegrator(device), device, samples))
                .usingRecursiveComparison()
                .isEqualTo(whole);
    }

    @Test
    void samplesOutOfRangeAreExactUntilTheyAreCut() {
        Device device = BuiltInDevices.named("transmon");
        Trajectory out =
                Streams.whole(new BlockIntegrator(device), device, new double[] {5, 0, 0.1, 0, 1e300, 0, 0, 0});
        assertThat(out.outOfRange()).containsExactly(true, false, true, false);
        assertThat(out.errors()[1]).isLessThan(1e-24);
        assertThat(out.errors()).endsWith(1, 1);
    }
}
