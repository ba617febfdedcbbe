package io.echogate.core.device;

import io.echogate.core.input.Expression;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.lie.Pauli;
import io.echogate.core.math.ComplexMatrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Gates by name or expression, and matrices checked as gates. The leftmost qubit is the most significant bit. */
public final class Gates {
    /** The paper's benchmark gates, in the order of its table. */
    public static final List<String> PAPER = List.of("h", "x", "y", "z", "s", "t", "sx", "sy");

    private static final Pattern NAME = Pattern.compile("[A-Za-z][A-Za-z0-9]*+");
    private static final Pattern DEGREES = Pattern.compile("(?i)deg(rees?)?+\\b|[°º]");
    private static final Pattern RADIANS = Pattern.compile("(?i)rad(ians?)?+\\b");

    /** One turn, with room for its rounding. */
    private static final double LARGEST_USUAL_ANGLE = 6.3;

    private static final String KNOWN =
            "i, x, y, z, h, s, sdg, t, tdg, sx, sxdg, sy, sydg, rx(θ), ry(θ), rz(θ), p(φ), u3(θ, φ, λ), cnot, cz, swap, iswap, cphase(φ), rzz(θ), rzx(θ), fsim(θ, φ), toffoli, ccz, fredkin and kron(a, b)";

    /** Rounding both parts of each entry to three decimals moves a unitary by less than this times its size. */
    private static final double ROUNDING = 7.1e-4;

    private Gates() {}

    /** A matrix made exactly unitary, and how far that moved it. */
    public record Projection(ComplexMatrix unitary, double distance) {
        /** Whether it moved by more than the rounding of doubles. */
        public boolean noticeable() {
            return distance > 1e-13;
        }
    }

    /** Projects a unitary that was rounded to three or more digits, and refuses any other matrix. */
    public static Projection project(ComplexMatrix matrix) {
        ComplexMatrix unitary = matrix.nearestUnitary()
                .orElseThrow(
                        () -> new InvalidInputException("the matrix is not unitary: it is singular or not finite"));
        double distance = unitary.distance(matrix);
        if (distance > ROUNDING * matrix.size()) {
            throw new InvalidInputException("the matrix is not unitary: it lies " + Text.scientific(distance)
                    + " from the nearest unitary, more than rounding to three digits explains");
        }
        return new Projection(unitary, distance);
    }

    /** The gate for a device with this many computational levels. The identity fits any number. */
    public static ComplexMatrix parse(String text, int levels) {
        ComplexMatrix gate = whole(text, new ArrayList<>());
        return text.strip().matches("(?i)id?") ? ComplexMatrix.identity(levels) : gate;
    }

    /** What the writer of this gate should be told, such as that an angle of 90 is in radians. Refuses what {@link #parse} refuses. */
    public static List<String> notices(String text) {
        List<String> notices = new ArrayList<>();
        whole(text, notices);
        return notices.stream().distinct().toList();
    }

    private static ComplexMatrix whole(String text, List<String> notices) {
        Expression cursor = new Expression(text);
        ComplexMatrix gate = read(cursor, notices);
        cursor.expectEnd();
        return gate;
    }

    private static ComplexMatrix read(Expression cursor, List<String> notices) {
        String word = cursor.accept(NAME);
        if (word == null) {
            throw cursor.expected("the name of a gate");
        }
        String name = word.toLowerCase(Locale.ROOT);
        if (name.equals("kron")) {
            return cursor.nested(() -> kron(cursor, notices));
        }
        return switch (name) {
            case "i", "id" -> Pauli.I;
            case "x" -> Pauli.X;
            case "y" -> Pauli.Y;
            case "z" -> Pauli.Z;
            case "h" -> Pauli.X.plus(Pauli.Z).times(Math.sqrt(0.5));
            case "s" -> phase(2, Math.PI / 2);
            case "sdg" -> phase(2, -Math.PI / 2);
            case "t" -> phase(2, Math.PI / 4);
            case "tdg" -> phase(2, -Math.PI / 4);
            case "sx" -> rotation(Pauli.X, Math.PI / 2).withPhase(Math.PI / 4);
            case "sxdg" -> rotation(Pauli.X, -Math.PI / 2).withPhase(-Math.PI / 4);
            case "sy" -> rotation(Pauli.Y, Math.PI / 2).withPhase(Math.PI / 4);
            case "sydg" -> rotation(Pauli.Y, -Math.PI / 2).withPhase(-Math.PI / 4);
            case "rx" -> rotation(Pauli.X, angles(cursor, name, 1, notices)[0]);
            case "ry" -> rotation(Pauli.Y, angles(cursor, name, 1, notices)[0]);
            case "rz" -> rotation(Pauli.Z, angles(cursor, name, 1, notices)[0]);
            case "p", "phase", "u1" -> phase(2, angles(cursor, name, 1, notices)[0]);
            case "u3", "u" -> u3(angles(cursor, name, 3, notices));
            case "cnot", "cx" -> exchange(4, 2, 3);
            case "cz" -> phase(4, Math.PI);
            case "swap" -> exchange(4, 1, 2);
            case "iswap" -> fsim(-Math.PI / 2, 0);
            case "cphase", "cp" -> phase(4, angles(cursor, name, 1, notices)[0]);
            case "rzz" -> rzz(angles(cursor, name, 1, notices)[0]);
            case "rzx" -> rzx(angles(cursor, name, 1, notices)[0]);
            case "fsim" -> {
                double[] angles = angles(cursor, name, 2, notices);
                yield fsim(angles[0], angles[1]);
            }
            case "toffoli", "ccx" -> exchange(8, 6, 7);
            case "ccz" -> phase(8, Math.PI);
            case "fredkin", "cswap" -> exchange(8, 5, 6);
            default -> throw new InvalidInputException("unknown gate " + Text.quote(word) + "; the gates are " + KNOWN);
        };
    }

    private static ComplexMatrix kron(Expression cursor, List<String> notices) {
        cursor.expect("(");
        ComplexMatrix product = read(cursor, notices);
        while (cursor.accept(",")) {
            ComplexMatrix factor = read(cursor, notices);
            int size = product.size() * factor.size();
            if (size > Device.LARGEST_DIMENSION) {
                throw new InvalidInputException(
                        "kron gives dimension " + size + "; the limit is " + Device.LARGEST_DIMENSION);
            }
            product = product.kron(factor);
        }
        cursor.expect(")");
        return product;
    }

    private static double[] angles(Expression cursor, String name, int count, List<String> notices) {
        List<Double> angles = new ArrayList<>();
        if (cursor.accept("(")) {
            do {
                angles.add(angle(cursor, notices));
            } while (cursor.accept(","));
            cursor.expect(")");
        }
        if (angles.size() != count) {
            throw new InvalidInputException(
                    name + " takes " + Text.count(count, "angle") + " in brackets, not " + angles.size());
        }
        return angles.stream().mapToDouble(Double::doubleValue).toArray();
    }

    /** A unit may follow a product but not a sum, since "pi/2 + 10 deg" could mean two things. */
    private static double angle(Expression cursor, List<String> notices) {
        int start = cursor.position();
        double first = cursor.product();
        if (cursor.accept(DEGREES) != null) {
            return Math.toRadians(first);
        }
        if (cursor.accept(RADIANS) != null) {
            return first;
        }
        double angle = cursor.sumAfter(first);
        if (Math.abs(angle) > LARGEST_USUAL_ANGLE && !cursor.hasPiSince(start)) {
            notices.add("angles are in radians, so " + Text.number(angle) + " is "
                    + Text.fixed(Math.abs(angle) / (2 * Math.PI), 1) + " turns; for degrees, write '"
                    + Text.number(angle) + " deg'");
        }
        return angle;
    }

    /** The rotation exp(−iθP/2) for a Pauli word P. */
    private static ComplexMatrix rotation(ComplexMatrix word, double angle) {
        return ComplexMatrix.identity(word.size()).times(Math.cos(angle / 2)).plus(word.times(0, -Math.sin(angle / 2)));
    }

    private static ComplexMatrix u3(double[] angles) {
        return phase(2, angles[1]).times(rotation(Pauli.Y, angles[0])).times(phase(2, angles[2]));
    }

    public static ComplexMatrix rzx(double theta) {
        return rotation(Pauli.word("ZX"), theta);
    }

    public static ComplexMatrix rzz(double theta) {
        return rotation(Pauli.word("ZZ"), theta);
    }

    /** Exchanges |01⟩ and |10⟩ by exp(−iθσx), and gives |11⟩ the phase exp(−iφ). */
    public static ComplexMatrix fsim(double theta, double phi) {
        return rotation(Pauli.word("XX"), theta)
                .times(rotation(Pauli.word("YY"), theta))
                .times(phase(4, -phi));
    }

    /** The identity with a phase on its last level. */
    private static ComplexMatrix phase(int size, double angle) {
        double[] entries = ComplexMatrix.identity(size).toInterleaved();
        entries[entries.length - 2] = Math.cos(angle);
        entries[entries.length - 1] = Math.sin(angle);
        return ComplexMatrix.interleaved(entries);
    }

    private static ComplexMatrix exchange(int size, int first, int second) {
        double[] entries = new double[size * size];
        for (int i = 0; i < size; i++) {
            entries[i * size + (i == first ? second : i == second ? first : i)] = 1;
        }
        return ComplexMatrix.ofReal(entries);
    }
}
