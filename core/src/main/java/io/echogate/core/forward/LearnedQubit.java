package io.echogate.core.forward;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.reservoir.Backpropagation;

/** A forward model as a plant, differentiated by backpropagation through its reservoir. */
public final class LearnedQubit implements QubitPlant {
    private final Backpropagation network;
    private final boolean composes;

    /** The derivative of θₐ by each step's outputs. */
    private final double[][][] sensitivity;

    public LearnedQubit(ForwardModel model, int steps) {
        if (model.device().dimension() != 2) {
            throw new InvalidInputException("synthesis through a forward model needs a two-level device, but "
                    + model.device().name() + " has " + model.device().dimension() + " levels");
        }
        network = new Backpropagation(model.reservoir(), model.readout(), model.startState(), steps);
        composes = model.kind() == ForwardModel.Kind.STEP;
        sensitivity = new double[3][steps][3];
    }

    @Override
    public Quaternion propagate(double[][] waveform) {
        double[][] outputs = network.run(waveform);
        return compose(outputs, composes ? 0 : outputs.length - 1, sensitivity);
    }

    /** Multiplies the steps' displacements from one on, and writes {@code sensitivity[a][step][output]} = dθₐ/dδ. */
    static Quaternion compose(double[][] outputs, int from, double[][][] sensitivity) {
        Quaternion product = Quaternion.IDENTITY;
        double[] body = new double[3];
        for (int k = from; k < outputs.length; k++) {
            product = QubitMotion.displacement(outputs[k]).times(product);
            double[][] axes = QubitMotion.axes(outputs[k]);
            for (int o = 0; o < 3; o++) {
                product.inverse().rotate(axes[o][0], axes[o][1], axes[o][2], body, 0);
                for (int a = 0; a < 3; a++) {
                    sensitivity[a][k][o] = body[a];
                }
            }
        }
        return product;
    }

    @Override
    public void differentiate(double[][][] jacobian, int first) {
        for (int a = 0; a < 3; a++) {
            network.pullBack(sensitivity[a], jacobian[first + a]);
        }
    }
}
