package io.echogate.core.math;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import org.ejml.data.Complex_F64;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;

/** An immutable square complex matrix. For set-up and checks; loops that run per step use plain arrays. */
public final class ComplexMatrix {
    private final ZMatrixRMaj values;

    private ComplexMatrix(ZMatrixRMaj values) {
        this.values = values;
    }

    /** From row-major entries, each a real part followed by an imaginary part. */
    public static ComplexMatrix interleaved(double... entries) {
        int size = (int) Math.round(Math.sqrt(entries.length / 2.0));
        return new ComplexMatrix(new ZMatrixRMaj(size, size, true, entries));
    }

    /** From row-major real and imaginary parts. */
    public static ComplexMatrix of(double[] real, double[] imag) {
        double[] entries = new double[2 * real.length];
        for (int i = 0; i < real.length; i++) {
            entries[2 * i] = real[i];
            entries[2 * i + 1] = imag[i];
        }
        return interleaved(entries);
    }

    public static ComplexMatrix ofReal(double... rowMajor) {
        return of(rowMajor, new double[rowMajor.length]);
    }

    public static ComplexMatrix zero(int size) {
        return new ComplexMatrix(new ZMatrixRMaj(size, size));
    }

    public static ComplexMatrix identity(int size) {
        return new ComplexMatrix(CommonOps_ZDRM.identity(size));
    }

    public static ComplexMatrix diagonal(double... entries) {
        ZMatrixRMaj result = new ZMatrixRMaj(entries.length, entries.length);
        for (int i = 0; i < entries.length; i++) {
            result.setReal(i, i, entries[i]);
        }
        return new ComplexMatrix(result);
    }

    /** A unitary drawn from the Haar measure: the polar factor of a complex Gaussian matrix. */
    public static ComplexMatrix haar(int size, Random random) {
        double[] entries = new double[2 * size * size];
        Arrays.setAll(entries, i -> random.nextGaussian());
        return interleaved(entries).nearestUnitary().orElseThrow();
    }

    public int size() {
        return values.numRows;
    }

    public double real(int row, int column) {
        return values.getReal(row, column);
    }

    public double imag(int row, int column) {
        return values.getImag(row, column);
    }

    public boolean isZero(int row, int column) {
        return real(row, column) == 0 && imag(row, column) == 0;
    }

    /** The matrix of these rows and the same columns, in this order. */
    public ComplexMatrix select(int[] indices) {
        ZMatrixRMaj result = new ZMatrixRMaj(indices.length, indices.length);
        for (int i = 0; i < indices.length; i++) {
            for (int j = 0; j < indices.length; j++) {
                result.set(i, j, real(indices[i], indices[j]), imag(indices[i], indices[j]));
            }
        }
        return new ComplexMatrix(result);
    }

    public double[] realParts() {
        return parts(0);
    }

    public double[] imagParts() {
        return parts(1);
    }

    private double[] parts(int offset) {
        double[] parts = new double[size() * size()];
        Arrays.setAll(parts, i -> values.data[2 * i + offset]);
        return parts;
    }

    public double[] toInterleaved() {
        return values.data.clone();
    }

    public ComplexMatrix times(ComplexMatrix right) {
        ZMatrixRMaj result = blank();
        CommonOps_ZDRM.mult(values, right.values, result);
        return new ComplexMatrix(result);
    }

    public ComplexMatrix times(double real, double imag) {
        ZMatrixRMaj result = values.copy();
        CommonOps_ZDRM.scale(real, imag, result);
        return new ComplexMatrix(result);
    }

    public ComplexMatrix times(double factor) {
        return times(factor, 0);
    }

    /** This matrix times a vector, each real part of which stands before its imaginary part. */
    public double[] apply(double[] vector) {
        double[] image = new double[vector.length];
        for (int j = 0; j < vector.length; j += 2) {
            for (int i = 0; (vector[j] != 0 || vector[j + 1] != 0) && i < vector.length; i += 2) {
                double real = values.data[i * size() + j];
                double imag = values.data[i * size() + j + 1];
                image[i] += real * vector[j] - imag * vector[j + 1];
                image[i + 1] += real * vector[j + 1] + imag * vector[j];
            }
        }
        return image;
    }

    public ComplexMatrix withPhase(double angle) {
        return times(Math.cos(angle), Math.sin(angle));
    }

    public ComplexMatrix plus(ComplexMatrix other) {
        ZMatrixRMaj result = blank();
        CommonOps_ZDRM.add(values, other.values, result);
        return new ComplexMatrix(result);
    }

    public ComplexMatrix minus(ComplexMatrix other) {
        return plus(other.times(-1));
    }

    public ComplexMatrix adjoint() {
        return new ComplexMatrix(CommonOps_ZDRM.transposeConjugate(values, null));
    }

    /** The Kronecker product; this matrix acts on the more significant index. */
    public ComplexMatrix kron(ComplexMatrix right) {
        int inner = right.size();
        ZMatrixRMaj result = new ZMatrixRMaj(size() * inner, size() * inner);
        for (int i = 0; i < size(); i++) {
            for (int j = 0; j < size(); j++) {
                ZMatrixRMaj block = right.times(real(i, j), imag(i, j)).values;
                CommonOps_ZDRM.extract(block, 0, inner, 0, inner, result, i * inner, j * inner);
            }
        }
        return new ComplexMatrix(result);
    }

    /** Re Tr(A†B), the real inner product of matrices. */
    public double dot(ComplexMatrix other) {
        double sum = 0;
        for (int i = 0; i < values.data.length; i++) {
            sum += values.data[i] * other.values.data[i];
        }
        return sum;
    }

    /** The Frobenius norm. */
    public double norm() {
        return Math.sqrt(dot(this));
    }

    public double distance(ComplexMatrix other) {
        return minus(other).norm();
    }

    public ComplexMatrix traceless() {
        ComplexMatrix unit = identity(size());
        return minus(unit.times(dot(unit) / size(), dot(unit.times(0, 1)) / size()));
    }

    /** This unitary times the global phase, nearest 1, that makes its determinant 1. */
    public ComplexMatrix special() {
        Complex_F64 determinant = CommonOps_ZDRM.det(values);
        return withPhase(-Math.atan2(determinant.imaginary, determinant.real) / size());
    }

    /** The exponential, by scaling, a Taylor series summed to rounding, and squaring. */
    public ComplexMatrix exp() {
        double norm = norm();
        int squarings = Math.max(0, Math.getExponent(norm) + 1);
        double scale = Math.scalb(1.0, -squarings);
        ZMatrixRMaj sum = CommonOps_ZDRM.identity(size());
        ZMatrixRMaj next = blank();
        for (int k = taylorTerms(norm * scale, 1e-18); k >= 1; k--) {
            CommonOps_ZDRM.mult(scale / k, 0, values, sum, next);
            for (int i = 0; i < size(); i++) {
                next.data[2 * i * (size() + 1)] += 1;
            }
            sum.setTo(next);
        }
        for (int i = 0; i < squarings; i++) {
            CommonOps_ZDRM.mult(sum, sum, next);
            sum.setTo(next);
        }
        return new ComplexMatrix(sum);
    }

    /** The least degree at which the exponential series of a matrix of this norm drops only terms below the tolerance. */
    public static int taylorTerms(double norm, double tolerance) {
        int degree = 1;
        for (double dropped = norm * norm / 2; dropped > tolerance && degree < 60; dropped *= norm / (degree + 1)) {
            degree++;
        }
        return degree;
    }

    /** The polar factor, by Newton's iteration U ← (U + U⁻†)/2; empty for a singular matrix. */
    public Optional<ComplexMatrix> nearestUnitary() {
        ComplexMatrix current = this;
        for (int i = 0; i < 100; i++) {
            ZMatrixRMaj inverse = blank();
            if (!CommonOps_ZDRM.invert(current.values, inverse)) {
                break;
            }
            ComplexMatrix next =
                    current.plus(new ComplexMatrix(inverse).adjoint()).times(0.5);
            if (next.distance(current) < 1e-9) {
                return Optional.of(next);
            }
            current = next;
        }
        return Optional.empty();
    }

    /** ‖A†A − I‖. */
    public double unitarityError() {
        return adjoint().times(this).distance(identity(size()));
    }

    /** Whether it is unitary to the rounding of doubles, so that {@link #nearestUnitary} could not improve it. */
    public boolean isUnitary() {
        double[] data = values.data;
        int width = 2 * size();
        double squares = 0;
        for (int a = 0; a < data.length; a += width) {
            for (int b = 0; b <= a; b += width) {
                double real = a == b ? -1 : 0;
                double imag = 0;
                for (int k = 0; k < width; k += 2) {
                    real += data[a + k] * data[b + k] + data[a + k + 1] * data[b + k + 1];
                    imag += data[a + k + 1] * data[b + k] - data[a + k] * data[b + k + 1];
                }
                squares += real * real + imag * imag;
            }
        }
        return squares < 1e-28;
    }

    private ZMatrixRMaj blank() {
        return new ZMatrixRMaj(size(), size());
    }

    @Override
    public String toString() {
        return Arrays.toString(values.data);
    }
}
