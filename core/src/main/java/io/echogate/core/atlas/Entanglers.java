package io.echogate.core.atlas;

import io.echogate.core.device.Circuit;
import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.device.Layout;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Trig;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The entangling gates of one angle that a circuit's lines make directly, up to virtual Z rotations. */
public enum Entanglers implements Family {
    /** By flux. With its Z rotations free, every diagonal gate is one of them. */
    CPHASE(0, 2 * Math.PI),
    /** By a drive on the first qubit at the frequency of the second. */
    RZX(-Math.PI / 2, Math.PI / 2);

    /** A target typed to a few digits is still recognised. Its pulse is then verified against what was typed. */
    private static final double NEAR = 1e-7;

    final double least;
    final double most;

    /** A gate as the family's gate of an angle, followed by a Z rotation of each qubit. */
    record Member(double angle, double[] turns) {}

    Entanglers(double least, double most) {
        this.least = least;
        this.most = most;
    }

    public static List<Entanglers> of(Device device) {
        Circuit circuit = device.circuit();
        if (circuit == null || device.levels() != 4) {
            return List.of();
        }
        Layout layout = circuit.layout();
        boolean crossed = circuit.drives().stream()
                .anyMatch(drive -> drive.transmon() == layout.factorOf(0) && drive.frame() == layout.factorOf(1));
        return Stream.of(values())
                .filter(family -> family == CPHASE ? !circuit.fluxes().isEmpty() : crossed)
                .toList();
    }

    @Override
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** As a user would type it. */
    public String description() {
        return this == CPHASE ? "cphase(θ)" : "rzx(θ) from −π/2 to π/2";
    }

    @Override
    public boolean contains(ComplexMatrix gate) {
        return find(gate).isPresent();
    }

    public ComplexMatrix gate(double angle) {
        return this == CPHASE ? Gates.fsim(0, -angle) : Gates.rzx(angle);
    }

    /** The angle that lies a fraction of the way through its range. */
    public double angleAt(double fraction) {
        return least + fraction * (most - least);
    }

    /** Whether the two ends of its range are one gate. */
    boolean isPeriodic() {
        return this == CPHASE;
    }

    Optional<Member> find(ComplexMatrix gate) {
        Member member = nearest(gate);
        double diagonal = 0;
        for (int state = 0; state < gate.size(); state++) {
            diagonal += Math.hypot(gate.real(state, state), gate.imag(state, state)) / gate.size();
        }
        double infidelity = this == CPHASE ? 1 - diagonal * diagonal : Fidelity.infidelity(gate(member.angle()), gate);
        return infidelity < NEAR ? Optional.of(member) : Optional.empty();
    }

    /** For a gate that is near the family. */
    Member nearest(ComplexMatrix gate) {
        ComplexMatrix g = gate.withPhase(-Trig.atan2(gate.imag(0, 0), gate.real(0, 0)));
        if (this == RZX) {
            double angle = 2 * Trig.atan2(-g.imag(1, 0), g.real(0, 0));
            return new Member(Math.max(least, Math.min(most, angle)), new double[2]);
        }
        double[] phases = new double[gate.size()];
        Arrays.setAll(phases, state -> Trig.atan2(g.imag(state, state), g.real(state, state)));
        double angle = Trig.nearest(phases[3] - phases[2] - phases[1], 2 * Math.PI, Math.PI);
        return new Member(Math.max(least, Math.min(most, angle)), new double[] {phases[2], phases[1]});
    }
}
