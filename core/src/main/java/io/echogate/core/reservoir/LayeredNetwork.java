package io.echogate.core.reservoir;

import io.echogate.core.math.Kernels;

/** Any reservoir and readout, joined by the features. */
record LayeredNetwork(RunningReservoir state, int inputs, Readout readout) implements RunningNetwork {
    @Override
    public void run(double[] samples, int rows, double[] outputs) {
        for (int row = 0; row < rows; row++) {
            state.step(samples, row * inputs);
            Kernels.active().dotRows(readout.weights(), state.features(), outputs, row * readout.outputs());
        }
    }

    @Override
    public double[] nodes() {
        return state.nodes();
    }

    @Override
    public void resume(double[] nodes, long steps) {
        state.setNodes(nodes);
        state.setClock(steps);
    }
}
