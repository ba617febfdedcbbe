package io.echogate.core.forward;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import java.util.List;

/** The running propagator Û and its coordinates, moved by the readout's outputs. Only set-up methods allocate. */
interface Motion {
    static Motion of(Device device, ForwardModel.Kind kind) {
        return device.dimension() == 2 ? new QubitMotion(kind) : new QuditMotion(device);
    }

    void advance(double[] outputs);

    /** Sets Û, up to a global phase. */
    void restart(ComplexMatrix propagator);

    /** The live ξ̂, with Φ(ξ̂) = Û. */
    double[] coordinates();

    /** Writes Û row by row, starting at an index. */
    void writeUnitary(double[] real, double[] imag, int at);

    /** The outputs that would move Û by this exact step. */
    double[] label(ComplexMatrix step);

    /** The live arrays that hold all of its state. */
    List<double[]> state();
}
