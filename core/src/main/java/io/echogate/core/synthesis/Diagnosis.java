package io.echogate.core.synthesis;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.lie.GeneratedAlgebra;
import java.util.stream.Stream;

/** The likely reason that a goal was not reached, and what to do about it. */
final class Diagnosis {
    private static final double AT_THE_LIMIT = 0.96;

    private Diagnosis() {}

    static String of(Device device, Goal goal, Iterate best, boolean outOfTime) {
        if (goal.strategy() == Goal.Strategy.SINGLE_PASS) {
            return best.learned()
                    ? "the single pass is not refined; the hybrid strategy refines it"
                    : "no single pass exists near this target, which the device may not reach at all; try the hybrid strategy";
        }
        if (best.believedInfidelity() != null) {
            return (best.believedInfidelity() <= goal.infidelity()
                            ? "the forward model believes the target reached, and errs by more than the threshold"
                            : "the descent through the forward model stalled")
                    + "; try the hybrid strategy";
        }
        if (best.infidelity() <= goal.infidelity()) {
            return "the worst case stays above its threshold; a longer pulse or more modes give more room for robustness";
        }
        if (best.infidelity() < 1e-24) {
            return "the threshold is below the rounding of the arithmetic";
        }
        PulseSpace space = new PulseSpace(device.withShape(best.pulse().shape()));
        double[][] coefficients = best.pulse().coefficients();
        boolean limited = new LimitGuard(space)
                        .bound(
                                coefficients,
                                new FourierGrid(space.terms() / 2, 32 * space.terms()).evaluate(coefficients))
                >= AT_THE_LIMIT;
        GeneratedAlgebra algebra = new GeneratedAlgebra(Stream.concat(
                        Stream.of(device.drift()), device.controls().stream().map(Device.Control::operator))
                .toList());
        boolean whole = device.levels() == device.dimension();
        if (!algebra.isFull() && (!limited || (whole && !algebra.isKeptBy(goal.gate())))) {
            return "the target is probably outside the algebra that the drift and the controls generate, which has dimension "
                    + algebra.dimension() + " of " + (device.dimension() * device.dimension() - 1)
                    + "; it needs another control";
        }
        if (outOfTime) {
            return "the search stopped at its time limit of " + Synthesizer.LONGEST_SEARCH.toSeconds()
                    + " s; fewer steps or modes make it faster";
        }
        return limited
                ? "too little amplitude or time: the best pulse is at its limit; lengthen the duration or raise the limit"
                : "too little time or too few modes: the limits are not binding; lengthen the duration or add modes";
    }
}
