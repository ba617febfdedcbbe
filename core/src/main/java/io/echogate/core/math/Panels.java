package io.echogate.core.math;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The weights of one affine map, out[i] = start[i] + Σ_j diagonal_j[i]·ring[i + offsets[j]] + Σ_j row_j[i]·factors[j].
 * They lie in one array in the order of their use: a panel of outputs at a time, the diagonals and then the rows.
 *
 * @param rows an even number, so that the kernel can keep two sums going
 * @param size the outputs, rounded up to whole panels
 */
public record Panels(int width, int size, int[] offsets, int rows, double[] values) {
    public static Panels of(int[] offsets, double[][] diagonals, List<double[]> rows) {
        int width = Kernels.active().panelWidth();
        List<double[]> lines =
                Stream.concat(Arrays.stream(diagonals), rows.stream()).toList();
        int outputs = lines.get(0).length;
        int size = (outputs + width - 1) / width * width;
        int evenRows = rows.size() + rows.size() % 2;
        int depth = diagonals.length + evenRows;
        double[] values = new double[size * depth];
        for (int i = 0; i < outputs; i += width) {
            for (int j = 0; j < lines.size(); j++) {
                System.arraycopy(lines.get(j), i, values, i * depth + j * width, Math.min(width, outputs - i));
            }
        }
        return new Panels(width, size, offsets, evenRows, values);
    }
}
