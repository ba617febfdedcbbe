package io.echogate.core.atlas;

import io.echogate.core.device.Device;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.UnaryOperator;

/** A continuous family of gates, covered by charts. Within a chart a gate is an offset from the anchor, each of whose coordinates is about 1 at most. */
public sealed interface GateFamily extends Family permits QubitGates, GeodesicGates, AngleFamily {
    /** The families that a learned single pass can cover on a device. */
    static List<GateFamily> of(Device device) {
        if (!device.isPlain()) {
            return List.of();
        }
        if (device.levels() == 2) {
            return List.of(QubitGates.ALL);
        }
        return device.levels() == 4 ? List.of(AngleFamily.FSIM, AngleFamily.RZZ) : List.of();
    }

    static Optional<GateFamily> covering(Device device, ComplexMatrix gate) {
        return of(device).stream().filter(family -> family.contains(gate)).findFirst();
    }

    int charts();

    /** The number of coordinates of an offset. */
    int dimension();

    ComplexMatrix gate(int chart, double[] offset);

    /** The place of {@link #gate}. */
    default Place place(int chart, double[] offset) {
        return new Place(chart, offset);
    }

    /** The charts nearest a gate of the family, nearest first. */
    List<Place> locate(ComplexMatrix gate, int count);

    /** Whether a gate's places are different ways to it, of which the lightest is wanted. Otherwise they are neighbours. */
    default boolean hasSheets() {
        return false;
    }

    /** The same gates in charts on which the least-energy pulse is smooth, if the device has units and admits them. */
    default Optional<GateFamily> gentleOn(Device device) {
        return Optional.empty();
    }

    /** The turn about Z that its charts expect of an idle qubit, if they depend on one. */
    default OptionalDouble idleAngle() {
        return OptionalDouble.empty();
    }

    /** The charts of a twin's atlas, from the {@link #idleAngle} that it was trained with. */
    default GateFamily onTwin(Device device, double idleAngle) {
        return ((GeodesicGates) gentleOn(device).orElseThrow()).idling(idleAngle, AzimuthCorrection.HARMONICS);
    }

    /** An offset of this length in a random direction. */
    default double[] offset(Random random, double length) {
        double[] offset = new double[dimension()];
        Arrays.setAll(offset, i -> random.nextGaussian());
        return Solver.scaled(offset, length / Math.sqrt(Statistics.sumOfSquares(offset)));
    }

    /**
     * A gate as seen from one chart.
     *
     * @param toPulse restores to the readout's outputs what the chart leaves out of the gate
     */
    record Place(int chart, double[] offset, UnaryOperator<double[]> toPulse) {
        Place(int chart, double[] offset) {
            this(chart, offset, UnaryOperator.identity());
        }
    }

    /** The indices of the smallest distances, smallest first. Overwrites the distances. */
    static int[] nearest(double[] distances, int count) {
        int[] nearest = new int[count];
        for (int n = 0; n < count; n++) {
            for (int i = 0; i < distances.length; i++) {
                nearest[n] = distances[i] < distances[nearest[n]] ? i : nearest[n];
            }
            distances[nearest[n]] = Double.POSITIVE_INFINITY;
        }
        return nearest;
    }
}
