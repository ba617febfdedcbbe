package io.echogate.core.atlas;

import io.echogate.core.atlas.ChartFitting.Anchor;
import io.echogate.core.synthesis.Neighbourhood;
import io.echogate.core.synthesis.Neighbourhood.Solution;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** Finds light pulses along a family's angle, from cold and by continuing one branch to the next angle. */
final class CircuitAnchors {
    /** An anchor must reach its gate this well. */
    static final double REACHED = 1e-7;

    /** A neighbour's branch must have this share of the energy to replace an angle's own. */
    private static final double LIGHTER = 0.995;

    private static final double LONGEST_STRIDE = 0.1;
    private static final double ON_THE_WAY = 1e-5;
    private static final int STRIDE_ITERATIONS = 8;

    private final Entanglers family;
    private final Neighbourhood searches;

    /** Cold searches through a twin are dear, so there every other angle first tries its neighbour's branch alone. */
    private final boolean sparing;

    CircuitAnchors(Entanglers family, Neighbourhood searches, boolean sparing) {
        this.sparing = sparing;
        this.family = family;
        this.searches = searches;
    }

    /** For each angle, the lightest pulse that a cold search or a neighbour's branch gives. It may fall short of its gate. */
    Anchor[] along(double[] angles, DoubleConsumer progress) {
        Anchor[] anchors = new Anchor[angles.length];
        for (int n = 0; n < angles.length; n++) {
            Anchor continued = n == 0 ? null : continued(anchors[n - 1], angles[n]);
            anchors[n] = continued != null && sparing && n % 2 == 1 ? continued : better(cold(angles[n]), continued);
            progress.accept(0.8 * (n + 1) / angles.length);
        }
        for (int n = angles.length - 2; n >= 0; n--) {
            anchors[n] = better(anchors[n], continued(anchors[n + 1], angles[n]));
            progress.accept(1 - 0.2 * n / angles.length);
        }
        return anchors;
    }

    Anchor cold(double angle) {
        return new Anchor(angle, searches.cold(family.gate(angle)));
    }

    /** Null unless the neighbour's branch reaches the angle. */
    private @Nullable Anchor continued(Anchor neighbour, double angle) {
        Anchor continued = isReached(neighbour) ? lightened(moved(neighbour, angle)) : neighbour;
        return isReached(continued) ? continued : null;
    }

    private static Anchor better(Anchor own, @Nullable Anchor continued) {
        return continued != null
                        && (!isReached(own)
                                || continued.solution().weight()
                                        < LIGHTER * own.solution().weight())
                ? continued
                : own;
    }

    static boolean isReached(Anchor anchor) {
        return anchor.solution().infidelity() <= REACHED;
    }

    /** One that has left its branch stays as it is. */
    Anchor lightened(Anchor anchor) {
        Solution near = anchor.solution();
        return near.infidelity() > ON_THE_WAY
                ? anchor
                : new Anchor(
                        anchor.angle(),
                        searches.lightest(family.gate(anchor.angle()), near.guard(), near.parameters()));
    }

    /** The nearest pulse on an anchor's branch, at another angle. */
    Anchor moved(Anchor from, double angle) {
        int strides = (int) (1 + Math.abs(angle - from.angle()) / LONGEST_STRIDE);
        Solution solution = from.solution();
        for (int stride = 1; stride <= strides; stride++) {
            solution = searches.nearest(
                    family.gate(from.angle() + (angle - from.angle()) * stride / strides),
                    solution.guard(),
                    solution.parameters(),
                    stride < strides ? ON_THE_WAY : REACHED,
                    STRIDE_ITERATIONS);
        }
        return new Anchor(angle, solution);
    }
}
