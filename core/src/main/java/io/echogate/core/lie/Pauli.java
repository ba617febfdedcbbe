package io.echogate.core.lie;

import io.echogate.core.math.ComplexMatrix;
import java.util.List;

/** The Pauli matrices and their words. The leftmost letter acts on the most significant qubit. */
public final class Pauli {
    public static final ComplexMatrix I = ComplexMatrix.identity(2);
    public static final ComplexMatrix X = ComplexMatrix.ofReal(0, 1, 1, 0);
    public static final ComplexMatrix Y = ComplexMatrix.interleaved(0, 0, 0, -1, 0, 1, 0, 0);
    public static final ComplexMatrix Z = ComplexMatrix.diagonal(1, -1);

    private Pauli() {}

    /** The tensor product for a word over I, X, Y and Z. */
    public static ComplexMatrix word(String letters) {
        ComplexMatrix product = ComplexMatrix.identity(1);
        for (int i = 0; i < letters.length(); i++) {
            product = product.kron(List.of(I, X, Y, Z).get("IXYZ".indexOf(letters.charAt(i))));
        }
        return product;
    }
}
