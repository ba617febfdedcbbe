package io.echogate.core.atlas;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Goal;
import java.util.List;
import java.util.Optional;

/** The gates that one atlas is trained for. */
public sealed interface Family permits GateFamily, Entanglers {
    /** The one whose atlas would serve a goal on a device. */
    static Optional<Family> covering(Device device, Goal goal) {
        List<? extends Family> families =
                goal.transfer() != null ? List.of() : goal.virtualZ() ? Entanglers.of(device) : GateFamily.of(device);
        return families.stream()
                .<Family>map(family -> family)
                .filter(family -> family.contains(goal.gate()))
                .findFirst();
    }

    String label();

    boolean contains(ComplexMatrix gate);
}
