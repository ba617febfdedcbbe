package io.echogate.core.device;

import java.util.Arrays;

/** A block of one state, which only gathers a phase. */
final class LoneState implements Block {
    private final BlockBasis basis;
    private final Scope scope;
    private final double idleAngle;

    /** The angle that a unit sample on each of the scope's channels turns it by. */
    private final double[] angles;

    LoneState(BlockBasis basis, Scope scope) {
        this.basis = basis;
        this.scope = scope;
        RotatingFrame frame = basis.frame();
        Device device = frame.device();
        int state = basis.states()[0];
        idleAngle = (frame.frameEnergy(state) - frame.energy(state)) * scope.steps() * device.dt();
        angles = new double[scope.channels().length];
        Arrays.setAll(
                angles,
                k -> -device.controls().get(scope.channels()[k]).operator().real(state, state) * device.dt());
    }

    @Override
    public void propagate(double[][] waveform, double[] whole, int dimension) {
        double angle = idleAngle;
        for (int k = 0; k < angles.length; k++) {
            for (int step = 0; angles[k] != 0 && step < scope.steps(); step++) {
                angle += angles[k] * waveform[scope.channels()[k]][step];
            }
        }
        basis.embed(new double[] {Math.cos(angle), Math.sin(angle)}, whole, dimension);
    }

    @Override
    public void differentiate(double[][][] jacobian, int first) {
        for (int k = 0; k < angles.length; k++) {
            Arrays.fill(jacobian[first][scope.channels()[k]], 0, scope.steps(), 0);
            Arrays.fill(jacobian[first + 1][scope.channels()[k]], 0, scope.steps(), angles[k]);
        }
    }
}
