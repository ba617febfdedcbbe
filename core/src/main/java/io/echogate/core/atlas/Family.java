package io.echogate.core.atlas;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Goal;
import java.util.List;
import java.util.Optional;

/** The gates that one atlas is trained for. */
public sealed interface Family permits GateFamily, Entanglers {
    /** Those that an atlas can serve on a device, with or without free Z rotations. */
    static List<Family> of(Device device, boolean virtualZ) {
        return List.copyOf(virtualZ ? Entanglers.of(device) : GateFamily.of(device));
    }

    /** The one whose atlas would serve a goal on a device. */
    static Optional<Family> covering(Device device, Goal goal) {
        return of(device, goal.virtualZ()).stream()
                .filter(family -> goal.transfer() == null && family.contains(goal.gate()))
                .findFirst();
    }

    /** Whether a twin with fitted physics gets an atlas of its own for it. Otherwise the nominal atlas only starts the twin's search. */
    default boolean suitsTwins() {
        return !(this instanceof AngleFamily);
    }

    String label();

    boolean contains(ComplexMatrix gate);
}
