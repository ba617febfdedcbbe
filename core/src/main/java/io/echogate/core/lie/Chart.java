package io.echogate.core.lie;

import io.echogate.core.math.ComplexMatrix;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Wei-Norman coordinates on a matrix group: Φ(ξ) = exp(ξ₁Y₁)·…·exp(ξₙYₙ). */
public interface Chart {
    /** Φ(ξ). */
    ComplexMatrix element(double[] xi);

    /** A(ξ), with a = A(ξ)·dξ/dt where U̇U⁻¹ = Σ aⱼBⱼ in the algebra's basis B. */
    DMatrixRMaj weiNormanMatrix(double[] xi);

    /** The coordinate equation: dξ/dt = A(ξ)⁻¹a. Not finite where the chart is singular. */
    default double[] velocity(double[] xi, double[] a) {
        DMatrixRMaj solution = new DMatrixRMaj(xi.length, 1);
        if (!CommonOps_DDRM.solve(weiNormanMatrix(xi), new DMatrixRMaj(a), solution)) {
            solution.fill(Double.NaN);
        }
        return solution.data;
    }

    /** Integrates the coordinate equation over a time in which a is constant, by classical Runge-Kutta steps. */
    default double[] integrate(double[] start, double[] a, double time, int steps) {
        double h = time / steps;
        double[] xi = start;
        for (int step = 0; step < steps; step++) {
            double[] k1 = velocity(xi, a);
            double[] k2 = velocity(moved(xi, h / 2, k1), a);
            double[] k3 = velocity(moved(xi, h / 2, k2), a);
            double[] k4 = velocity(moved(xi, h, k3), a);
            for (int i = 0; i < k1.length; i++) {
                k1[i] += 2 * (k2[i] + k3[i]) + k4[i];
            }
            xi = moved(xi, h / 6, k1);
        }
        return xi;
    }

    private static double[] moved(double[] xi, double time, double[] velocity) {
        double[] result = new double[xi.length];
        for (int i = 0; i < xi.length; i++) {
            result[i] = xi[i] + time * velocity[i];
        }
        return result;
    }
}
