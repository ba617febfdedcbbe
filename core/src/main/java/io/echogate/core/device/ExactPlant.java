package io.echogate.core.device;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A nominal device. Here a qubit gets its closed form, and every other device its blocks. */
final class ExactPlant implements Plant {
    private static final int MOST_PARTITIONS = 8;

    private final Device device;

    /** By the channels and the inputs. Finding one takes longer than a propagation. */
    private final Map<String, BlockPropagation.Partition> partitions = new ConcurrentHashMap<>();

    ExactPlant(Device device) {
        this.device = device;
    }

    @Override
    public Device device() {
        return device;
    }

    @Override
    public Propagation propagation(Scope scope, Runnable checkpoint) {
        if (device.isSmall() && device.dimension() == 2) {
            return new ExactQubit(device, scope.steps());
        }
        if (partitions.size() > MOST_PARTITIONS) {
            partitions.clear();
        }
        return new BlockPropagation(
                partitions.computeIfAbsent(
                        Arrays.toString(scope.channels()) + Arrays.toString(scope.inputs()),
                        key -> BlockPropagation.Partition.of(device, scope.channels(), scope.inputs())),
                scope,
                checkpoint);
    }

    @Override
    public Plant reshaped(Device other) {
        return new ExactPlant(other);
    }

    @Override
    public Plant perturbed(double[] detunings, double gain) {
        return new ExactPlant(device.perturbed(detunings, gain));
    }
}
