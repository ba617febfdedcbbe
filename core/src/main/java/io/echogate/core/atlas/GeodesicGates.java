package io.echogate.core.atlas;

import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Trig;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * Every one-qubit gate on a device with {@link PhaseSymmetry}, charted by the ideal qubit's {@link Geodesic} to it. The charts
 * tile a rectangle: the area as a share of the widest, and the winding as a share of a Z rotation's at that area. A readout
 * gives the pulse for each unit of area, with the gate's axis over X.
 *
 * <p>G and −G are one gate with two geodesics. Near half turns the device's further levels decide which is lighter, so the
 * charts go on to turns of about 1.25π and such a gate has two places.
 *
 * @param harmonics those of a twin's {@link AzimuthCorrection}; none where the symmetry is exact
 */
record GeodesicGates(PhaseSymmetry symmetry, int harmonics) implements GateFamily {
    private static final int AREAS = 5;

    /** Odd, so that the turns about axes on the equator run through the middle of a column of charts. */
    private static final int WINDINGS = 11;

    private static final double FULL_TURN = 2 * Math.PI;

    /** No chart holds a gate whose w is below this. */
    private static final double FARTHEST = -0.5;

    /** For a twin, whose qubit turns by this angle about Z while it idles. */
    GeodesicGates idling(double angle, int harmonics) {
        return new GeodesicGates(
                new PhaseSymmetry(symmetry.rabi(), symmetry.axis(), symmetry.handedness(), angle), harmonics);
    }

    @Override
    public String label() {
        return QubitGates.ALL.label();
    }

    @Override
    public int charts() {
        return AREAS * WINDINGS;
    }

    @Override
    public int dimension() {
        return 2;
    }

    @Override
    public boolean contains(ComplexMatrix gate) {
        return true;
    }

    @Override
    public OptionalDouble idleAngle() {
        return OptionalDouble.of(symmetry.idleAngle());
    }

    @Override
    public boolean hasSheets() {
        return true;
    }

    /** The area of a turn by about 1.25π, from 4 about X to 5.8 about Z. */
    private static double widest(double twist) {
        return 4.9 - 0.9 * Math.cos(Math.PI * twist);
    }

    private static double mostWinding(double area) {
        return Math.sqrt(FULL_TURN * FULL_TURN - area * area);
    }

    /** Each coordinate of the offset is from −1 to 1. */
    Geodesic geodesic(int chart, double[] offset) {
        int band = chart / WINDINGS;
        double twist = (2 * (chart % WINDINGS) + 1 + offset[1]) / WINDINGS - 1;
        double area = widest(twist) * (band + (1 + offset[0]) / 2) / AREAS;
        return new Geodesic(area, twist * mostWinding(area));
    }

    /** Whether a chart holds turns about axes on the equator. */
    static boolean isCentral(int chart) {
        return chart % WINDINGS == WINDINGS / 2;
    }

    /** The neighbour on the way to the central column, and along that to the half turn, whose own chart has none. */
    static OptionalInt towardHalfTurn(int chart) {
        int step = isCentral(chart)
                ? WINDINGS * Integer.compare((int) (AREAS * Math.PI / widest(0)), chart / WINDINGS)
                : Integer.compare(WINDINGS / 2, chart % WINDINGS);
        return step == 0 ? OptionalInt.empty() : OptionalInt.of(chart + step);
    }

    @Override
    public ComplexMatrix gate(int chart, double[] offset) {
        return gate(geodesic(chart, offset));
    }

    ComplexMatrix gate(Geodesic geodesic) {
        return amid(geodesic.gate(), symmetry.idleAngle()).toMatrix();
    }

    @Override
    public Place place(int chart, double[] offset) {
        return new Place(
                chart,
                offset,
                output -> Solver.scaled(
                        AzimuthCorrection.summed(output, harmonics, 0),
                        geodesic(chart, offset).area()));
    }

    private static Quaternion amid(Quaternion gate, double turnAboutZ) {
        Quaternion half = Quaternion.rotation(0, 0, turnAboutZ / 2);
        return half.times(gate).times(half);
    }

    @Override
    public List<Place> locate(ComplexMatrix gate, int count) {
        Quaternion driven = amid(Quaternion.of(gate), -symmetry.idleAngle());
        // Where both ways round are equal, as for x, the positive one comes first.
        double lean = driven.w() + 1e-9 * (driven.x() + driven.y());
        List<Place> places = new ArrayList<>();
        for (int sign : lean < 0 ? List.of(-1, 1) : List.of(1, -1)) {
            if (places.size() < count && sign * driven.w() > FARTHEST) {
                find(new Quaternion(sign * driven.w(), sign * driven.x(), sign * driven.y(), sign * driven.z()))
                        .ifPresent(places::add);
            }
        }
        return places;
    }

    private Optional<Place> find(Quaternion driven) {
        Geodesic geodesic = Geodesic.to(driven);
        double twist = geodesic.winding() / mostWinding(geodesic.area());
        double row = AREAS * geodesic.area() / widest(twist);
        if (!(row < AREAS)) {
            return Optional.empty();
        }
        double column = WINDINGS * (1 + twist) / 2;
        int band = (int) row;
        int cell = Math.max(0, Math.min(WINDINGS - 1, (int) column));
        // A Z rotation has no azimuth, and rounding should not choose one.
        double azimuth = Math.hypot(driven.x(), driven.y()) < 1e-13 ? 0 : Trig.atan2(driven.y(), driven.x());
        return Optional.of(new Place(
                band * WINDINGS + cell,
                new double[] {2 * (row - band) - 1, 2 * (column - cell) - 1},
                output -> symmetry.turned(
                        AzimuthCorrection.summed(output, harmonics, azimuth), geodesic.area(), azimuth)));
    }
}
