package io.echogate.sim;

import io.echogate.core.lie.Quaternion;
import java.util.Arrays;

/** What a noisy gate does to a qubit's Bloch vector: v → Mv + t. The entries are M's three columns, then t. */
record BlochMap(double[] entries) {
    static final BlochMap IDENTITY = new BlochMap(new double[] {1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0});

    BlochMap then(Quaternion gate) {
        double[] turned = new double[entries.length];
        for (int at = 0; at < entries.length; at += 3) {
            gate.rotate(entries[at], entries[at + 1], entries[at + 2], turned, at);
        }
        return new BlochMap(turned);
    }

    /** Followed by decay toward +z that keeps these fractions along z and across it. */
    BlochMap thenRelax(double along, double across) {
        double[] relaxed = new double[entries.length];
        Arrays.setAll(relaxed, i -> entries[i] * (i % 3 == 2 ? along : across));
        relaxed[11] += 1 - along;
        return new BlochMap(relaxed);
    }

    /** Moves a Bloch vector in place. */
    void apply(double[] v) {
        double x = v[0];
        double y = v[1];
        double z = v[2];
        for (int a = 0; a < 3; a++) {
            v[a] = entries[a] * x + entries[3 + a] * y + entries[6 + a] * z + entries[9 + a];
        }
    }

    /** The process infidelity, which for a unitary map is 1 − |Tr(G†U)|²/4. */
    double infidelity(Quaternion gate) {
        double[] error = then(gate.inverse()).entries;
        return Math.max(0, (3 - error[0] - error[4] - error[8]) / 4);
    }

    /** The small rotation that comes before the gate in this map. */
    double[] errorRotation(Quaternion gate) {
        double[] error = then(gate.inverse()).entries;
        return new double[] {(error[5] - error[7]) / 2, (error[6] - error[2]) / 2, (error[1] - error[3]) / 2};
    }
}
