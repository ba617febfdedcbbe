package io.echogate.core.synthesis;

import io.echogate.core.math.ComplexMatrix;
import org.jspecify.annotations.Nullable;

/** Gives a circuit's pulses, each on a few lines and with its virtual Z angles. */
public non-sealed interface LearnedEntangler extends LearnedPulses {
    /** Null if it has none for the gate. */
    @Nullable
    Pass singlePass(ComplexMatrix gate);

    @Override
    default boolean isGentle(ComplexMatrix gate) {
        Pass pass = singlePass(gate);
        return pass != null && pass.gentle();
    }

    /**
     * A pulse that nothing has verified yet.
     *
     * @param guard that of the whitened space which the parameters are in
     * @param gentle whether it is about the lightest on its branch, so that no search for a lighter one is needed
     */
    record Pass(LimitGuard guard, double[] parameters, double[] angles, boolean gentle) {}
}
