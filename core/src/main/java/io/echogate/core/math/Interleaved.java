package io.echogate.core.math;

import java.util.Arrays;

/** Square complex matrices as bare arrays, row by row with each real part before its imaginary part. */
public final class Interleaved {
    private Interleaved() {}

    /** Multiplies every entry by cos + i·sin, in place. */
    public static void turn(double[] m, double cos, double sin) {
        for (int at = 0; at < m.length; at += 2) {
            double real = m[at];
            m[at] = cos * real - sin * m[at + 1];
            m[at + 1] = cos * m[at + 1] + sin * real;
        }
    }

    /** Replaces a matrix by its adjoint. */
    public static void adjoin(int size, double[] m) {
        for (int row = 0; row < size; row++) {
            for (int column = 0; column <= row; column++) {
                int below = 2 * (row * size + column);
                int above = 2 * (column * size + row);
                double real = m[below];
                double imag = m[below + 1];
                m[below] = m[above];
                m[below + 1] = -m[above + 1];
                m[above] = real;
                m[above + 1] = -imag;
            }
        }
    }

    /** Overwrites {@code out} with a·b, skipping the zeros of a. Allocates nothing. */
    public static void multiply(int size, double[] a, double[] b, double[] out) {
        int width = 2 * size;
        Arrays.fill(out, 0);
        for (int row = 0; row < size * width; row += width) {
            for (int k = 0; k < size; k++) {
                double real = a[row + 2 * k];
                double imag = a[row + 2 * k + 1];
                if (real == 0 && imag == 0) {
                    continue;
                }
                for (int j = 0, from = k * width; j < width; j += 2) {
                    out[row + j] += real * b[from + j] - imag * b[from + j + 1];
                    out[row + j + 1] += real * b[from + j + 1] + imag * b[from + j];
                }
            }
        }
    }
}
