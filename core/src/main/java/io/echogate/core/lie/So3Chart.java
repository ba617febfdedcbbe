package io.echogate.core.lie;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Statistics;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.ejml.data.DMatrixRMaj;

/** R(φ, θ, ψ) = exp(φJz)·exp(θJy)·exp(ψJz) in closed form, with the basis Jx, Jy, Jz. Matrices have no imaginary part. */
public final class So3Chart implements Chart {
    /** Euler angles with θ in [0, π]. At θ = 0 the turn about z is shared equally by φ and ψ, and at θ = π oppositely. */
    public static double[] coordinates(ComplexMatrix rotation) {
        double[] r = rotation.realParts();
        // Each row is the rotation's quaternion times one of its components; the longest has the least rounding.
        double[][] rows = {
            {1 + r[0] + r[4] + r[8], r[7] - r[5], r[2] - r[6], r[3] - r[1]},
            {r[7] - r[5], 1 + r[0] - r[4] - r[8], r[1] + r[3], r[2] + r[6]},
            {r[2] - r[6], r[1] + r[3], 1 - r[0] + r[4] - r[8], r[5] + r[7]},
            {r[3] - r[1], r[2] + r[6], r[5] + r[7], 1 - r[0] - r[4] + r[8]}
        };
        double[] q = Collections.max(List.of(rows), Comparator.comparingDouble(Statistics::sumOfSquares));
        double[] xi = Su2Chart.coordinates(new Quaternion(q[0], -q[1], -q[2], -q[3]).normalized());
        return new double[] {xi[2], xi[1], xi[0]};
    }

    /** The paper's fidelity of rotations, (Tr(RᵀR̂) + 1)/4. */
    public static double fidelity(double[] xi, double[] estimate) {
        return 1 - quaternion(xi).infidelity(quaternion(estimate));
    }

    private static Quaternion quaternion(double[] xi) {
        return Su2Chart.quaternion(new double[] {-xi[0], -xi[1], -xi[2]});
    }

    @Override
    public ComplexMatrix element(double[] xi) {
        Quaternion inverse = quaternion(xi).inverse();
        double[] rows = new double[9];
        inverse.rotate(1, 0, 0, rows, 0);
        inverse.rotate(0, 1, 0, rows, 3);
        inverse.rotate(0, 0, 1, rows, 6);
        return ComplexMatrix.ofReal(rows);
    }

    @Override
    public DMatrixRMaj weiNormanMatrix(double[] xi) {
        double sinPhi = Math.sin(xi[0]);
        double cosPhi = Math.cos(xi[0]);
        double sinTheta = Math.sin(xi[1]);
        return new DMatrixRMaj(new double[][] {
            {0, -sinPhi, cosPhi * sinTheta}, {0, cosPhi, sinPhi * sinTheta}, {1, 0, Math.cos(xi[1])}
        });
    }

    @Override
    public double[] velocity(double[] xi, double[] a) {
        double sinPhi = Math.sin(xi[0]);
        double cosPhi = Math.cos(xi[0]);
        double psiRate = (cosPhi * a[0] + sinPhi * a[1]) / Math.sin(xi[1]);
        return new double[] {a[2] - Math.cos(xi[1]) * psiRate, cosPhi * a[1] - sinPhi * a[0], psiRate};
    }
}
