package io.echogate.core.atlas;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.synthesis.LearnedEntangler;
import io.echogate.core.synthesis.LimitGuard;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inverse ESN of a circuit: one reservoir, driven by an angle's offset within a chart and a ramp, and for each chart a readout of
 * the pulse's parameters and its virtual Z angles.
 *
 * @param charts the most accurate first, since they may overlap; there is a gap wherever the circuit reaches no gate
 */
public record CircuitAtlas(Entanglers family, Reservoir reservoir, List<Chart> charts, double heldOutInfidelity)
        implements TrainedAtlas, LearnedEntangler {
    /**
     * The pulses for a range of angles.
     *
     * @param guard that of the whitened space of the chart's lines
     * @param gentle whether its pulses were found about as light as any on their branch
     */
    public record Chart(double from, double to, LimitGuard guard, Readout readout, boolean gentle) {
        Pass pass(Reservoir reservoir, double angle) {
            double[] outputs =
                    readout.apply(Atlas.features(reservoir, new double[] {(2 * angle - from - to) / (to - from)}));
            int size = guard.space().size();
            return new Pass(
                    guard, Arrays.copyOf(outputs, size), Arrays.copyOfRange(outputs, size, outputs.length), gentle);
        }
    }

    @Override
    public @Nullable Pass singlePass(ComplexMatrix gate) {
        Entanglers.Member member = family.find(gate).orElse(null);
        for (int n = 0; member != null && n < charts.size(); n++) {
            Chart chart = charts.get(n);
            if (chart.from() <= member.angle() && member.angle() <= chart.to()) {
                Pass pass = chart.pass(reservoir, member.angle());
                Arrays.setAll(
                        pass.angles(), q -> Math.IEEEremainder(pass.angles()[q] + member.turns()[q], 2 * Math.PI));
                return pass;
            }
        }
        return null;
    }
}
