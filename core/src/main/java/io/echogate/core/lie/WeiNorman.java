package io.echogate.core.lie;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;

/** The chart of any ordered generators of a matrix Lie algebra. Generators may repeat, as in ZYZ. */
public final class WeiNorman implements Chart {
    private final List<ComplexMatrix> generators;
    private final List<ComplexMatrix> basis;
    private final DMatrixRMaj inverseMetric;

    /** The basis, in which A(ξ) is expanded, is any real basis of the algebra with as many members as there are generators. */
    public WeiNorman(List<ComplexMatrix> generators, List<ComplexMatrix> basis) {
        int n = basis.size();
        if (generators.size() != n) {
            throw new InvalidInputException(
                    Text.count(generators.size(), "generator") + " for an algebra of dimension " + n);
        }
        this.generators = List.copyOf(generators);
        this.basis = List.copyOf(basis);
        inverseMetric = new DMatrixRMaj(n, n);
        Arrays.setAll(inverseMetric.data, i -> basis.get(i / n).dot(basis.get(i % n)));
        if (!(NormOps_DDRM.conditionP2(inverseMetric) < 1e12) || !CommonOps_DDRM.invert(inverseMetric)) {
            throw new InvalidInputException("the basis of the algebra is linearly dependent");
        }
    }

    /** The components of a member of the algebra in the basis. */
    public double[] components(ComplexMatrix member) {
        DMatrixRMaj overlaps =
                new DMatrixRMaj(basis.stream().mapToDouble(member::dot).toArray());
        return CommonOps_DDRM.mult(inverseMetric, overlaps, null).data;
    }

    @Override
    public ComplexMatrix element(double[] xi) {
        ComplexMatrix product = ComplexMatrix.identity(basis.get(0).size());
        for (int l = 0; l < generators.size(); l++) {
            product = product.times(generators.get(l).times(xi[l]).exp());
        }
        return product;
    }

    @Override
    public DMatrixRMaj weiNormanMatrix(double[] xi) {
        int n = generators.size();
        DMatrixRMaj matrix = new DMatrixRMaj(n, n);
        ComplexMatrix prefix = ComplexMatrix.identity(basis.get(0).size());
        ComplexMatrix inverse = prefix;
        for (int l = 0; l < n; l++) {
            ComplexMatrix generator = generators.get(l);
            double[] column = components(prefix.times(generator).times(inverse));
            for (int j = 0; j < n; j++) {
                matrix.set(j, l, column[j]);
            }
            prefix = prefix.times(generator.times(xi[l]).exp());
            // Not the adjoint: the algebra need not be compact.
            inverse = generator.times(-xi[l]).exp().times(inverse);
        }
        return matrix;
    }
}
