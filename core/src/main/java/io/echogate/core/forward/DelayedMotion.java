package io.echogate.core.forward;

import io.echogate.core.math.ComplexMatrix;
import java.util.List;
import java.util.stream.Stream;

/** Shows a motion as it was some steps ago, as a hardware pipeline does. A restart passes through the pipeline too. */
final class DelayedMotion implements Motion {
    private final Motion motion;
    private final int entries;
    /** Newest first: the coordinates, real parts and imaginary parts after each recent step. */
    private final double[] xi;

    private final double[] real;
    private final double[] imag;
    private final double[] oldest;

    DelayedMotion(Motion motion, int dimension, int delay) {
        this.motion = motion;
        entries = dimension * dimension;
        oldest = new double[entries - 1];
        xi = new double[(delay + 1) * oldest.length];
        real = new double[(delay + 1) * entries];
        imag = new double[real.length];
        for (int slot = 0; slot <= delay; slot++) {
            motion.writeUnitary(real, imag, slot * entries);
        }
    }

    @Override
    public void advance(double[] outputs) {
        motion.advance(outputs);
        System.arraycopy(xi, 0, xi, oldest.length, xi.length - oldest.length);
        System.arraycopy(real, 0, real, entries, real.length - entries);
        System.arraycopy(imag, 0, imag, entries, imag.length - entries);
        System.arraycopy(motion.coordinates(), 0, xi, 0, oldest.length);
        motion.writeUnitary(real, imag, 0);
    }

    @Override
    public void restart(ComplexMatrix propagator) {
        motion.restart(propagator);
    }

    @Override
    public double[] coordinates() {
        System.arraycopy(xi, xi.length - oldest.length, oldest, 0, oldest.length);
        return oldest;
    }

    @Override
    public void writeUnitary(double[] outReal, double[] outImag, int at) {
        System.arraycopy(real, real.length - entries, outReal, at, entries);
        System.arraycopy(imag, imag.length - entries, outImag, at, entries);
    }

    @Override
    public double[] label(ComplexMatrix step) {
        return motion.label(step);
    }

    @Override
    public List<double[]> state() {
        return Stream.concat(motion.state().stream(), Stream.of(xi, real, imag)).toList();
    }
}
