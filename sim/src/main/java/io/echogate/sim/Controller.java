package io.echogate.sim;

import io.echogate.core.device.Device;
import io.echogate.core.device.QubitAxes;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.formats.Messages;
import io.echogate.v1.Counts;
import io.echogate.v1.Experiment;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A simulated controller with its qubit, on one sample clock. It belongs to one thread at a time. */
public final class Controller {
    private static final List<String> AXES = List.of("x", "y", "z");

    private final Device device;
    private final Scenario scenario;
    private final Random random;
    private final @Nullable QubitAxes axes;
    private ControlLine line;
    private double time;

    /** The seed draws the shots. */
    public Controller(Device device, Scenario scenario, long seed) {
        this.device = device;
        this.scenario = scenario;
        random = new Random(seed);
        axes = device.dimension() == 2 ? new QubitAxes(device) : null;
        line = new ControlLine(scenario, device);
    }

    public Device device() {
        return device;
    }

    public Scenario scenario() {
        return scenario;
    }

    public double time() {
        return time;
    }

    /** Lets time pass with no drive, so that the line settles and the qubit drifts. */
    public void rest(double duration) {
        time += duration;
        line = new ControlLine(scenario, device);
    }

    /** Plays the sample that starts at {@code samples[at]}, and gives the exact coherent motion of that step. */
    ComplexMatrix tick(double[] samples, int at) {
        double wave = driftWave();
        time += device.dt();
        double[] felt = line.pass(samples, at, 1 + scenario.drift().gain() * wave);
        if (axes != null) {
            return turn(axes, felt, wave).toMatrix();
        }
        return (detuning(wave) == 0 ? device : device.perturbed(detuning(wave), 1)).step(felt, 0);
    }

    private double driftWave() {
        return scenario.drifts()
                ? StrictMath.sin(2 * Math.PI * time / scenario.drift().period())
                : 0;
    }

    private double detuning(double wave) {
        return scenario.qubit().detuning() + scenario.drift().detuning() * wave;
    }

    private Quaternion turn(QubitAxes qubit, double[] felt, double wave) {
        return Quaternion.rotation(
                qubit.turn(felt, 0, 0), qubit.turn(felt, 0, 1), qubit.turn(felt, 0, 2) + detuning(wave) * device.dt());
    }

    /** What a pulse would do now from a settled line, decoherence included. No time passes. */
    BlochMap process(double[] samples) {
        device.requireTwoLevels("simulating counts");
        QubitAxes qubit = Objects.requireNonNull(axes);
        ControlLine settled = new ControlLine(scenario, device);
        double wave = driftWave();
        double along = keptInHalfStep(scenario.qubit().t1());
        double across = keptInHalfStep(scenario.qubit().t2());
        BlochMap map = BlochMap.IDENTITY;
        for (int at = 0; at < samples.length; at += device.channels()) {
            Quaternion step =
                    turn(qubit, settled.pass(samples, at, 1 + scenario.drift().gain() * wave), wave);
            map = across == 1
                    ? map.then(step)
                    : map.thenRelax(along, across).then(step).thenRelax(along, across);
        }
        return map;
    }

    private double keptInHalfStep(double lifetime) {
        return lifetime == 0 ? 1 : StrictMath.exp(-device.dt() / 2 / lifetime);
    }

    /** The true infidelity that a pulse would have now from a settled line, decoherence included. No time passes. */
    public double infidelity(ComplexMatrix gate, double[] samples) {
        if (scenario.qubit().t2() > 0) {
            return process(samples).infidelity(Quaternion.of(gate));
        }
        Controller copy = new Controller(device, scenario, 0);
        copy.rest(time);
        ComplexMatrix product = ComplexMatrix.identity(device.dimension());
        for (int at = 0; at < samples.length; at += device.channels()) {
            product = copy.tick(samples, at).times(product);
        }
        return Fidelity.infidelity(gate, product);
    }

    /** Plays a pulse after preparing +x, +y and +z, measured along x, y and z. The clock advances by one pulse. */
    public Experiment measure(String id, double[] samples, int shots) {
        BlochMap map = process(samples);
        rest(device.dt() * samples.length / device.channels());
        Experiment.Builder experiment = Experiment.newBuilder().setId(id).addAllSamples(Messages.list(samples));
        for (int prepared = 0; prepared < 3; prepared++) {
            double[] state = new double[3];
            state[prepared] = 1;
            map.apply(state);
            for (int measured = 0; measured < 3; measured++) {
                int zeros = zeros(state[measured], shots);
                experiment.addCounts(Counts.newBuilder()
                        .setPrepare("+" + AXES.get(prepared))
                        .setMeasure(AXES.get(measured))
                        .setZeros(zeros)
                        .setOnes(shots - zeros));
            }
        }
        return experiment.build();
    }

    /** How many shots are read as +1, given the true mean outcome. */
    int zeros(double mean, int shots) {
        double chance = (1 + mean) / 2 * (1 - scenario.readout().zeroAsOne())
                + (1 - mean) / 2 * scenario.readout().oneAsZero();
        SplittableRandom shot = new SplittableRandom(random.nextLong());
        int zeros = 0;
        for (int i = 0; i < shots; i++) {
            zeros += shot.nextDouble() < chance ? 1 : 0;
        }
        return zeros;
    }
}
