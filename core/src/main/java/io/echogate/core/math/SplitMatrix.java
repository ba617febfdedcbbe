package io.echogate.core.math;

/**
 * A square complex matrix whose rows fill whole vectors: each row's real parts, and then its imaginary parts.
 *
 * @param pitch the size, rounded up to a whole {@link Kernels#BATCH}
 */
public record SplitMatrix(int size, int pitch, double[] values) {
    public static SplitMatrix zero(int size) {
        int pitch = (size + Kernels.BATCH - 1) / Kernels.BATCH * Kernels.BATCH;
        return new SplitMatrix(size, pitch, new double[2 * pitch * size]);
    }

    public void load(double[] interleaved) {
        for (int at = 0, column = 0, row = 0; at < interleaved.length; at += 2) {
            values[row + column] = interleaved[at];
            values[row + pitch + column] = interleaved[at + 1];
            if (++column == size) {
                column = 0;
                row += 2 * pitch;
            }
        }
    }

    public void store(double[] interleaved) {
        for (int at = 0, column = 0, row = 0; at < interleaved.length; at += 2) {
            interleaved[at] = values[row + column];
            interleaved[at + 1] = values[row + pitch + column];
            if (++column == size) {
                column = 0;
                row += 2 * pitch;
            }
        }
    }
}
