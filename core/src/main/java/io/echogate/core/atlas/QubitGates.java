package io.echogate.core.atlas;

import io.echogate.core.device.Device;
import io.echogate.core.lie.Quaternion;
import io.echogate.core.math.ComplexMatrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Every one-qubit gate. The anchors are the 60 rotations of an icosahedron, and an offset is the rotation vector from one. */
final class QubitGates implements GateFamily {
    static final QubitGates ALL = new QubitGates();

    /** A little over 44.5°, the farthest that a gate can be from every anchor. */
    private static final double RADIUS = 0.8;

    private final List<Quaternion> anchors = new ArrayList<>();

    private QubitGates() {
        double golden = (1 + Math.sqrt(5)) / 2;
        List<Quaternion> generators =
                List.of(new Quaternion(0.5, 0.5, 0.5, 0.5), new Quaternion(golden / 2, 0.5 / golden, 0.5, 0));
        // The first anchor is an arbitrary gate, so that no named gate is a training anchor.
        anchors.add(Quaternion.rotation(0.31, -0.17, 0.23));
        for (int i = 0; i < anchors.size(); i++) {
            for (Quaternion generator : generators) {
                Quaternion next = anchors.get(i).times(generator);
                boolean known = false;
                for (Quaternion anchor : anchors) {
                    known |= anchor.infidelity(next) < 1e-6;
                }
                if (!known) {
                    anchors.add(next);
                }
            }
        }
    }

    @Override
    public String label() {
        return "one-qubit";
    }

    @Override
    public int charts() {
        return anchors.size();
    }

    @Override
    public int dimension() {
        return 3;
    }

    @Override
    public boolean contains(ComplexMatrix gate) {
        return true;
    }

    @Override
    public Optional<GateFamily> gentleOn(Device device) {
        return device.physical()
                ? PhaseSymmetry.of(device).map(symmetry -> new GeodesicGates(symmetry, 0))
                : Optional.empty();
    }

    @Override
    public ComplexMatrix gate(int chart, double[] offset) {
        return anchors.get(chart)
                .times(Quaternion.rotation(RADIUS * offset[0], RADIUS * offset[1], RADIUS * offset[2]))
                .toMatrix();
    }

    @Override
    public List<Place> locate(ComplexMatrix gate, int count) {
        Quaternion target = Quaternion.of(gate);
        double[] distances = new double[charts()];
        for (int i = 0; i < distances.length; i++) {
            Quaternion anchor = anchors.get(i);
            distances[i] = -Math.abs(anchor.w() * target.w()
                    + anchor.x() * target.x()
                    + anchor.y() * target.y()
                    + anchor.z() * target.z());
        }
        List<Place> places = new ArrayList<>();
        for (int chart : GateFamily.nearest(distances, count)) {
            double[] turn = anchors.get(chart).inverse().times(target).rotationVector();
            places.add(new Place(chart, new double[] {turn[0] / RADIUS, turn[1] / RADIUS, turn[2] / RADIUS}));
        }
        return places;
    }
}
