package io.echogate.sim.paper;

import io.echogate.core.lie.Chart;
import io.echogate.core.lie.So3Chart;
import io.echogate.core.lie.Su2Chart;
import io.echogate.core.math.Statistics;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.ReservoirState;
import io.echogate.core.reservoir.Ridge;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** The paper's whole-pulse forward network on SO(3), and its sinusoidal drives. */
final class RotationModel {
    static final double DT = 0.02;

    private static final double MARGIN = 0.2;
    private static final double JITTER = 0.1;

    private final Reservoir reservoir;
    private final Readout readout;

    /** A drive, a row a step, with the Euler angles at the start and after each step. */
    record Trajectory(double[] drive, List<double[]> angles) {
        static Trajectory random(Random random, int steps) {
            double[] drive = new double[3 * steps];
            for (int wave = 0; wave < 6; wave++) {
                double frequency = 0.5 + 1.5 * random.nextDouble();
                double amplitude = 0.8 * (0.2 + 0.6 * random.nextDouble());
                double phase = 2 * Math.PI * random.nextDouble();
                for (int k = 0; k < steps; k++) {
                    drive[3 * k + wave % 3] += amplitude * StrictMath.sin(frequency * (k + 0.5) * DT + phase);
                }
            }
            List<double[]> angles = new ArrayList<>();
            angles.add(Arrays.stream(Su2Chart.origin())
                    .map(angle -> angle + JITTER * (2 * random.nextDouble() - 1))
                    .toArray());
            Chart chart = new So3Chart();
            for (int k = 0; k < steps; k++) {
                angles.add(Workbench.clipped(
                        chart.integrate(angles.get(k), Arrays.copyOfRange(drive, 3 * k, 3 * k + 3), DT, 1), MARGIN));
            }
            return new Trajectory(drive, angles);
        }

        int steps() {
            return angles.size() - 1;
        }
    }

    /** The means, over a trajectory, of ‖ξ − ξ̂‖ and of the fidelity. */
    record Score(double error, double fidelity) {}

    RotationModel(Settings settings, int realisation) {
        reservoir = settings.design("so3")
                .build(
                        new double[] {1, 1, 1},
                        settings.random("so3 reservoir " + realisation).nextLong());
        Random random = settings.random("so3 training " + realisation);
        Ridge ridge = new Ridge(reservoir.features(), 3);
        for (int n = 0; n < settings.whole("so3.trajectories"); n++) {
            Trajectory trajectory = Trajectory.random(random, settings.whole("so3.steps"));
            double[] start = trajectory.angles().get(0);
            ReservoirState state = new ReservoirState(reservoir);
            for (int k = 0; k < trajectory.steps(); k++) {
                state.step(trajectory.drive(), 3 * k);
                double[] xi = trajectory.angles().get(k + 1);
                ridge.add(state.features(), new double[] {xi[0] - start[0], xi[1] - start[1], xi[2] - start[2]});
            }
        }
        readout = ridge.solve(settings.get("so3.ridge"));
    }

    Score score(Trajectory trajectory) {
        ReservoirState state = new ReservoirState(reservoir);
        double[] start = trajectory.angles().get(0);
        double error = 0;
        double fidelity = 0;
        for (int k = 0; k < trajectory.steps(); k++) {
            state.step(trajectory.drive(), 3 * k);
            double[] estimate = readout.apply(state.features());
            Arrays.setAll(estimate, i -> estimate[i] + start[i]);
            error += Statistics.distance(trajectory.angles().get(k + 1), estimate);
            fidelity += So3Chart.fidelity(trajectory.angles().get(k + 1), estimate);
        }
        return new Score(error / trajectory.steps(), fidelity / trajectory.steps());
    }
}
