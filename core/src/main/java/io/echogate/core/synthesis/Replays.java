package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.Layout;
import io.echogate.core.device.Lindblad;
import io.echogate.core.device.Plant;
import io.echogate.core.device.Scope;
import io.echogate.core.math.ComplexMatrix;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** One pulse, with the virtual Z angles that it reports, played again on fuller models of its device. */
final class Replays {
    private final Device device;
    private final Runnable checkpoint;
    private final double[][] waveform;
    private final double[][] from;
    private final double[][] to;

    Replays(Device nominal, Goal goal, Iterate iterate, Runnable checkpoint) {
        this.checkpoint = checkpoint;
        device = nominal.withShape(iterate.pulse().shape());
        waveform = FourierGrid.separate(iterate.pulse().samples(), device.channels());
        Aim aim = Aim.of(device, goal);
        VirtualZ turns = iterate.virtualZ();
        from = aim.from();
        to = turns == null ? aim.to() : aim.before(device.layout(), turns.angles());
    }

    /** The open-system infidelity, or null if the device does not decay or is beyond reach. */
    @Nullable
    Double open() {
        if (device.jumps().isEmpty()) {
            return null;
        }
        OptionalDouble found = Lindblad.replay(device, waveform, from, to, checkpoint);
        return found.isPresent() ? found.getAsDouble() : null;
    }

    /** The infidelity with one more level on each transmon, or null if there are none. */
    @Nullable
    Double truncated() {
        return device.withExtraLevel().map(this::infidelityOn).orElse(null);
    }

    private double infidelityOn(Device larger) {
        Aim aim = new Aim(embedded(from, larger.layout()), embedded(to, larger.layout()), false);
        ComplexMatrix propagator = Plant.exact(larger)
                .propagation(new Scope(waveform[0].length, Scope.used(waveform), aim.inputs(), 0), checkpoint)
                .propagate(waveform);
        return aim.infidelity(propagator);
    }

    private double[][] embedded(double[][] vectors, Layout larger) {
        Layout layout = device.layout();
        double[][] wide = new double[vectors.length][2 * larger.dimension()];
        for (int state = 0; state < layout.dimension(); state++) {
            int place = 0;
            for (int factor = 0; factor < layout.factors(); factor++) {
                place += layout.level(state, factor) * larger.stride(factor);
            }
            for (int j = 0; j < vectors.length; j++) {
                System.arraycopy(vectors[j], 2 * state, wide[j], 2 * place, 2);
            }
        }
        return wide;
    }
}
