package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;
import io.echogate.core.math.Trig;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;

/** A reservoir on imperfect hardware. Its noise is a function of the seed, the step and the node alone. */
final class AnalogState implements RunningReservoir {
    /** Four uniform 16-bit numbers sum to a bell curve with this mean and s.d. */
    private static final double NOISE_MEAN = 2 * 65_535.0;

    private static final double NOISE_DEVIATION = 65_536 / Math.sqrt(3);

    private final Hardware hardware;
    private final Reservoir chip;
    private final ReservoirState analog;
    private final long noiseKey;
    private final double[] steadyBias;
    private final double[] driftCos;
    private final double[] driftSin;
    private final boolean[] dead;
    private final double[] converted;
    private final double[] features;
    private long clock;

    AnalogState(Reservoir reservoir, Hardware hardware, long noiseSeed) {
        this.hardware = hardware;
        int size = reservoir.size();
        Random random = new Random(mix(hardware.chipSeed()));
        DoubleUnaryOperator mismatch = weight -> weight * (1 + hardware.weightMismatch() * random.nextGaussian());
        steadyBias = Arrays.stream(reservoir.bias()).map(mismatch).toArray();

        chip = new Reservoir(
                reservoir.recurrence().map(mismatch),
                Recurrence.mapped(reservoir.input(), mismatch),
                steadyBias,
                reservoir.leak(),
                reservoir.squares(),
                reservoir.inputGain());
        analog = new ReservoirState(chip);
        noiseKey = mix(noiseSeed + 1);
        double[] phases = random.doubles(size, 0, 2 * Math.PI).toArray();
        driftCos = Arrays.stream(phases)
                .map(phase -> hardware.drift() * Trig.cos(phase))
                .toArray();
        driftSin = Arrays.stream(phases)
                .map(phase -> hardware.drift() * Trig.sin(phase))
                .toArray();
        dead = new boolean[size];
        random.ints(0, size)
                .distinct()
                .limit(Math.round(hardware.deadNodes() * size))
                .forEach(node -> dead[node] = true);
        converted = new double[reservoir.inputs()];
        features = new double[reservoir.features()];
    }

    @Override
    public void step(double[] samples, int at) {
        clock++;
        double[] gain = chip.inputGain();
        for (int c = 0; c < converted.length; c++) {
            converted[c] = hardware.dac().convert(samples[at + c] * gain[c]) / gain[c];
        }
        if (hardware.drift() > 0) {
            driftBias();
        }
        analog.step(converted, 0);
        double[] state = analog.features();
        System.arraycopy(state, 0, features, 0, features.length);
        long stepKey = mix(noiseKey + clock);
        for (int i = 0; i < dead.length; i++) {
            state[i] = dead[i] ? 0 : state[i] + hardware.stateNoise() * noise(mix(stepKey + i));
            features[i] = hardware.adc().convert(state[i]);
        }
        Kernels.active().square(features, dead.length, chip.squares());
    }

    private void driftBias() {
        double phase = 2 * Math.PI * (clock / hardware.driftSteps() % 1);
        double cos = Trig.cos(phase);
        double sin = Trig.sin(phase);
        for (int i = 0; i < steadyBias.length; i++) {
            analog.drive.start[i] = steadyBias[i] + driftCos[i] * sin + driftSin[i] * cos;
        }
    }

    private static double noise(long bits) {
        return ((bits & 0xffff) + (bits >>> 16 & 0xffff) + (bits >>> 32 & 0xffff) + (bits >>> 48) - NOISE_MEAN)
                / NOISE_DEVIATION;
    }

    /** The SplitMix64 hash of a counter. */
    private static long mix(long counter) {
        long z = counter * 0x9e3779b97f4a7c15L;
        z = (z ^ z >>> 30) * 0xbf58476d1ce4e5b9L;
        z = (z ^ z >>> 27) * 0x94d049bb133111ebL;
        return z ^ z >>> 31;
    }

    @Override
    public double[] features() {
        return features;
    }

    @Override
    public double[] nodes() {
        return analog.nodes();
    }

    @Override
    public void setNodes(double[] nodes) {
        analog.setNodes(nodes);
    }

    @Override
    public void setClock(long steps) {
        clock = steps;
    }
}
