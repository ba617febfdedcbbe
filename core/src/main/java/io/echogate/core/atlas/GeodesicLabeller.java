package io.echogate.core.atlas;

import io.echogate.core.device.Plant;
import io.echogate.core.device.PulseShape;
import io.echogate.core.math.Statistics;
import io.echogate.core.synthesis.GentleRefinement;
import io.echogate.core.synthesis.LinearModel;
import io.echogate.core.synthesis.Refiner;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Takes the ideal qubit's least-energy pulse to the plant's. Undoing leakage gives several branches of nearly equal energy, so a
 * chart's labels follow its anchor's branch by a fixed sequence of steps, and anchors follow their neighbours' where they can.
 */
final class GeodesicLabeller implements Labeller {
    private static final int NODES = 20;
    private static final int POINTS_ON_AXIS = 8;
    private static final int POINTS_THROUGH_TWIN = 6;
    private static final double TOLERANCE = 1e-7;
    private static final int LABEL_LIGHTENINGS = 4;
    private static final int ANCHOR_LIGHTENINGS = 30;
    private static final int CLOSING_STEPS = 3;
    private static final int STAGES_BETWEEN_ANCHORS = 8;
    private static final int MOST_ITERATIONS = 20;
    private static final double SOLVED = 1e-14;
    private static final double[] CENTRE = {0, 0};
    private static final double[][] CORNERS = {{-0.8, -0.8}, {0.8, 0.8}, {-0.8, 0.8}, {0.8, -0.8}};

    /** A lightening step goes to the solution nearest this share of the pulse. With none kept, the steps oscillate. */
    private static final double KEPT = 0.6;

    /** A neighbour's branch is left only for one with this share of its energy. */
    private static final double LIGHTER = 0.997;

    /** A geodesic, and the plant's pulse for its gate in the whitened space. */
    private record Solution(Geodesic geodesic, double[] pulse) {}

    private final Map<Integer, List<Solution>> anchors = new HashMap<>();
    private final GeodesicGates family;
    private final Solver plain;
    private final Solver whitened;
    private final PulseShape shape;
    private final double tolerance;
    private final int pointsOnAxis;

    GeodesicLabeller(Plant plant, GeodesicGates family) {
        this.family = family;
        // A twin's labels are several times dearer, and its own error is larger than this.
        tolerance = plant.isLearned() ? Atlas.ACCURATE / 3 : TOLERANCE;
        pointsOnAxis = plant.isLearned() ? POINTS_THROUGH_TWIN : POINTS_ON_AXIS;
        plain = Solver.plain(plant);
        whitened = Solver.whitened(plant);
        shape = plant.device().shape();
    }

    @Override
    public int nodes() {
        return NODES;
    }

    /** Chebyshev's points, which hold the fit at the edges and leave out the pulse of no area. */
    @Override
    public double[][] offsets(Random random) {
        double[] points = IntStream.range(0, pointsOnAxis)
                .mapToDouble(i -> Math.cos(Math.PI * (i + 0.5) / pointsOnAxis))
                .toArray();
        return IntStream.range(0, pointsOnAxis * pointsOnAxis)
                .mapToObj(i -> new double[] {points[i / pointsOnAxis], points[i % pointsOnAxis]})
                .toArray(double[][]::new);
    }

    @Override
    public int attempts() {
        return 2 + CORNERS.length;
    }

    @Override
    public double tolerance() {
        return tolerance;
    }

    @Override
    public List<double[]> labels(int chart, int attempt, double[][] offsets) {
        Solution anchor =
                attempt < 2 ? anchors(chart).get(attempt) : fresh(family.geodesic(chart, CORNERS[attempt - 2]));
        return cost(anchor) == Double.POSITIVE_INFINITY
                ? List.of()
                : Arrays.stream(offsets)
                        .map(offset -> label(anchor, family.geodesic(chart, offset)))
                        .toList();
    }

    private double[] label(Solution anchor, Geodesic geodesic) {
        Solution halfway = stepped(moved(anchor, anchor.geodesic().toward(geodesic, 0.5)), 0, 1);
        double[] pulse = stepped(moved(halfway, geodesic), LABEL_LIGHTENINGS, CLOSING_STEPS)
                .pulse();
        return Solver.scaled(plain.from(whitened, pulse), 1 / geodesic.area());
    }

    /**
     * Two pulses for a chart's centre, the better first: one continued from its neighbour, and a fresh one. The central charts
     * keep to one branch, so that a rotation's pulse moves smoothly with its angle.
     */
    private List<Solution> anchors(int chart) {
        List<Solution> known = anchors.get(chart);
        if (known == null) {
            Geodesic centre = family.geodesic(chart, CENTRE);
            OptionalInt neighbour = GeodesicGates.towardHalfTurn(chart);
            Solution continued = continued(
                    neighbour.isPresent() ? anchors(neighbour.getAsInt()).get(0) : fresh(new Geodesic(Math.PI, 0)),
                    centre);
            Solution fresh = fresh(centre);
            double margin = GeodesicGates.isCentral(chart) ? 1 / Validation.MOST_ENERGY : LIGHTER;
            known = cost(fresh) < margin * cost(continued) ? List.of(fresh, continued) : List.of(continued, fresh);
            anchors.put(chart, known);
        }
        return known;
    }

    private Solution fresh(Geodesic geodesic) {
        Refiner refiner = whitened.toward(family.gate(geodesic));
        double[] light = GentleRefinement.lighten(refiner, ideal(geodesic), () -> {});
        double[] solved = refiner.run(light, false, MOST_ITERATIONS, candidate -> candidate.loss() > SOLVED);
        return stepped(new Solution(geodesic, solved), ANCHOR_LIGHTENINGS, CLOSING_STEPS);
    }

    private Solution continued(Solution from, Geodesic to) {
        Solution solution = from;
        for (int stage = 1; stage <= STAGES_BETWEEN_ANCHORS; stage++) {
            Geodesic next = from.geodesic().toward(to, (double) stage / STAGES_BETWEEN_ANCHORS);
            solution = stepped(moved(solution, next), LABEL_LIGHTENINGS, 1);
        }
        return stepped(solution, ANCHOR_LIGHTENINGS, CLOSING_STEPS);
    }

    /** Its energy, or infinity if it does not make its gate. */
    private double cost(Solution solution) {
        return whitened.toward(family.gate(solution.geodesic())).loss(solution.pulse()) <= TOLERANCE
                ? Statistics.sumOfSquares(solution.pulse())
                : Double.POSITIVE_INFINITY;
    }

    /** A guess for another geodesic: the ideal pulse, with the same correction for each unit of area. */
    private Solution moved(Solution from, Geodesic to) {
        double[] correction = LinearModel.moved(from.pulse(), Solver.scaled(ideal(from.geodesic()), -1));
        return new Solution(
                to,
                LinearModel.moved(
                        ideal(to),
                        Solver.scaled(correction, to.area() / from.geodesic().area())));
    }

    /** Newton steps that lighten the pulse, and then some that only close on the gate. */
    private Solution stepped(Solution start, int lightening, int closing) {
        Refiner refiner = whitened.toward(family.gate(start.geodesic()));
        double[] pulse = start.pulse();
        for (int i = 0; i < lightening + closing; i++) {
            pulse = i < lightening
                    ? whitened.careful().stepToward(pulse, Solver.scaled(pulse, KEPT))
                    : refiner.stepToward(pulse, pulse);
        }
        return new Solution(start.geodesic(), pulse);
    }

    private double[] ideal(Geodesic geodesic) {
        return whitened.space().parameters(series(geodesic));
    }

    /** The Fourier series of I and Q that play a geodesic in the frame of the qubit's drift. */
    private double[][] series(Geodesic geodesic) {
        PhaseSymmetry symmetry = family.symmetry();
        double winding = symmetry.handedness() * (geodesic.winding() + symmetry.idleAngle());
        int modes = shape.modes();
        int terms = 2 * modes + 1;
        double[] series = new double[2 * terms];
        series[0] = sinc(winding / 2);
        for (int k = 1; k <= modes; k++) {
            double forward = sinc(winding / 2 - Math.PI * k);
            double backward = sinc(winding / 2 + Math.PI * k);
            int sign = k % 2 == 0 ? 1 : -1;
            series[k] = sign * (forward + backward);
            series[terms + modes + k] = sign * (forward - backward);
        }
        double[] played =
                symmetry.turned(series, geodesic.area() / (symmetry.rabi() * shape.duration()), -symmetry.axis());
        return new double[][] {Arrays.copyOf(played, terms), Arrays.copyOfRange(played, terms, 2 * terms)};
    }

    private static double sinc(double angle) {
        return angle == 0 ? 1 : Math.sin(angle) / angle;
    }
}
