package io.echogate.bench;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.device.Device;
import io.echogate.core.device.QubitAxes;
import io.echogate.core.device.RandomPulses;
import io.echogate.core.forward.Tracker;
import io.echogate.core.forward.TrackerTraining;
import io.echogate.core.lie.EulerChart;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.lie.Su2Chart;
import io.echogate.core.math.ComplexMatrix;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The default tracker's whole step, and the exact integrator's. Both end with the coordinates. */
@State(Scope.Thread)
public class TrackerStep {
    @Param({"paper-qubit", "transmon", "zz-pair"})
    public String name;

    private Device device;
    private QubitAxes axes;
    private Tracker tracker;
    private ComplexMatrix product;
    private Quaternion quaternion = Quaternion.IDENTITY;
    private double[] samples;
    private double[] xi;
    private int at;

    @Setup
    public void train() {
        device = BuiltInDevices.named(name);
        axes = new QubitAxes(device);
        tracker = new Tracker(TrackerTraining.train(device, 1, fraction -> {}));
        samples = new RandomPulses(device).next(new Random(1), 1);
        product = ComplexMatrix.identity(device.dimension());
        xi = tracker.coordinates().clone();
    }

    private int next() {
        at += device.channels();
        at = at == samples.length ? 0 : at;
        return at;
    }

    @Benchmark
    public double[] tracker() {
        tracker.step(samples, next());
        return tracker.coordinates();
    }

    @Benchmark
    public double[] exact() {
        if (device.dimension() == 2) {
            quaternion = axes.step(samples, next()).times(quaternion);
            Su2Chart.follow(quaternion.w(), quaternion.x(), quaternion.y(), quaternion.z(), xi);
        } else {
            product = device.hamiltonian(samples, next())
                    .traceless()
                    .times(0, -device.dt())
                    .exp()
                    .times(product);
            EulerChart.follow(device.dimension(), product.toInterleaved(), xi);
        }
        return xi;
    }
}
