package io.echogate.core.lie;

import io.echogate.core.math.ComplexMatrix;
import java.util.ArrayList;
import java.util.List;

/** The Lie algebra that some Hamiltonians generate, without the global phase. */
public final class GeneratedAlgebra {
    private static final double NEGLIGIBLE = 1e-7;

    private final List<ComplexMatrix> basis = new ArrayList<>();
    private final int fullDimension;

    public GeneratedAlgebra(List<ComplexMatrix> hamiltonians) {
        int size = hamiltonians.get(0).size();
        fullDimension = size * size - 1;
        for (ComplexMatrix hamiltonian : hamiltonians) {
            if (hamiltonian.norm() > 0) {
                extend(hamiltonian.traceless().times(0, 1 / hamiltonian.norm()));
            }
        }
        int given = basis.size();
        for (int i = 0; i < basis.size() && !isFull(); i++) {
            for (int j = 0; j < given; j++) {
                extend(basis.get(i).times(basis.get(j)).minus(basis.get(j).times(basis.get(i))));
            }
        }
    }

    public int dimension() {
        return basis.size();
    }

    public boolean isFull() {
        return basis.size() >= fullDimension;
    }

    /** Whether conjugation by the gate keeps the algebra, as it must for any gate that the algebra reaches. */
    public boolean isKeptBy(ComplexMatrix gate) {
        return basis.stream()
                .allMatch(member ->
                        outside(gate.times(member).times(gate.adjoint())).norm() < 1e-4);
    }

    private void extend(ComplexMatrix member) {
        ComplexMatrix rest = outside(outside(member));
        if (rest.norm() > NEGLIGIBLE) {
            basis.add(rest.times(1 / rest.norm()));
        }
    }

    private ComplexMatrix outside(ComplexMatrix member) {
        ComplexMatrix rest = member;
        for (ComplexMatrix known : basis) {
            rest = rest.minus(known.times(known.dot(rest)));
        }
        return rest;
    }
}
