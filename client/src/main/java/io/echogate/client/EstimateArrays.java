package io.echogate.client;

import io.echogate.v1.Estimates;
import io.echogate.v1.TrackResponse;
import io.echogate.wire.Packed;
import java.util.List;

/** The fields of {@link Estimates} for consecutive steps, a row a step. The arrays are the caller's to keep or change. */
public final class EstimateArrays {
    private final long firstStep;
    private final int stepCount;
    private final double[][] arrays;
    private final List<Integer> outOfRange;
    private final List<Integer> pastHorizon;

    EstimateArrays(Packed<TrackResponse> response) {
        this(response.rest().getEstimates(), response.arrays());
    }

    private EstimateArrays(Estimates others, double[][] arrays) {
        this(
                others.getFirstStep(),
                others.getStepCount(),
                arrays,
                others.getOutOfRangeList(),
                others.getPastHorizonList());
    }

    EstimateArrays(
            long firstStep, int stepCount, double[][] arrays, List<Integer> outOfRange, List<Integer> pastHorizon) {
        this.firstStep = firstStep;
        this.stepCount = stepCount;
        this.arrays = arrays;
        this.outOfRange = outOfRange;
        this.pastHorizon = pastHorizon;
    }

    /** The step of the first row. The stream's first sample gives step 1. */
    public long firstStep() {
        return firstStep;
    }

    public int stepCount() {
        return stepCount;
    }

    /** ξ̂ in radians: N² − 1 values a step. */
    public double[] xi() {
        return arrays[0];
    }

    /** The real parts of Φ(ξ̂): N² values a step, row by row. */
    public double[] unitaryReal() {
        return arrays[1];
    }

    public double[] unitaryImag() {
        return arrays[2];
    }

    /** For each step, the infidelity to expect that long after a mark. */
    public double[] errorEstimate() {
        return arrays[3];
    }

    /** The rows, from 0, whose sample lay outside the trained range. */
    public List<Integer> outOfRange() {
        return outOfRange;
    }

    /** The rows, from 0, that lie past the horizon of a whole-pulse model. */
    public List<Integer> pastHorizon() {
        return pastHorizon;
    }
}
