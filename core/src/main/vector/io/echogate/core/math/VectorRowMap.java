package io.echogate.core.math;

import static io.echogate.core.math.RowMap.PANEL;
import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/**
 * A {@link RowMap}, two vectors of outputs at a time. As many rows share each load of the weights as fit into sixteen registers.
 * Every row's sum is taken in the same order.
 */
final class VectorRowMap {
    private VectorRowMap() {}

    static void apply(RowMap map, double[][] inputs, int rows, double[] out) {
        for (int output = 0; output < map.outputPitch(); output += 2 * LANES) {
            int row = 0;
            if (map.squares()) {
                for (; row + 3 <= rows; row += 3) {
                    quadraticThree(map, output, inputs, row, out);
                }
                for (; row < rows; row++) {
                    quadraticOne(map, output, inputs[row], out, row * map.outputPitch() + output);
                }
            } else {
                for (; row + 4 <= rows; row += 4) {
                    linearFour(map, output, inputs, row, out);
                }
                for (; row < rows; row++) {
                    linearOne(map, output, inputs[row], out, row * map.outputPitch() + output);
                }
            }
        }
    }

    private static void quadraticThree(RowMap map, int output, double[][] inputs, int row, double[] out) {
        double[] values = map.values();
        double[] first = inputs[row];
        double[] second = inputs[row + 1];
        double[] third = inputs[row + 2];
        int place = map.place(output);
        DoubleVector a0 = fromArray(SPECIES, map.start(), output);
        DoubleVector a1 = fromArray(SPECIES, map.start(), output + LANES);
        DoubleVector b0 = a0;
        DoubleVector b1 = a1;
        DoubleVector c0 = a0;
        DoubleVector c1 = a1;
        for (int k = map.firsts()[output / PANEL], end = map.ends()[output / PANEL]; k < end; k++) {
            DoubleVector a = broadcast(SPECIES, first[k]);
            DoubleVector b = broadcast(SPECIES, second[k]);
            DoubleVector c = broadcast(SPECIES, third[k]);
            DoubleVector w = fromArray(SPECIES, values, place + 2 * PANEL * k);
            DoubleVector v = fromArray(SPECIES, values, place + PANEL + 2 * PANEL * k);
            a0 = v.fma(a, w).fma(a, a0);
            b0 = v.fma(b, w).fma(b, b0);
            c0 = v.fma(c, w).fma(c, c0);
            w = fromArray(SPECIES, values, place + LANES + 2 * PANEL * k);
            v = fromArray(SPECIES, values, place + LANES + PANEL + 2 * PANEL * k);
            a1 = v.fma(a, w).fma(a, a1);
            b1 = v.fma(b, w).fma(b, b1);
            c1 = v.fma(c, w).fma(c, c1);
        }
        int pitch = map.outputPitch();
        int at = row * pitch + output;
        a0.intoArray(out, at);
        a1.intoArray(out, at + LANES);
        b0.intoArray(out, at + pitch);
        b1.intoArray(out, at + pitch + LANES);
        c0.intoArray(out, at + 2 * pitch);
        c1.intoArray(out, at + 2 * pitch + LANES);
    }

    private static void quadraticOne(RowMap map, int output, double[] inputs, double[] out, int at) {
        double[] values = map.values();
        int place = map.place(output);
        DoubleVector a0 = fromArray(SPECIES, map.start(), output);
        DoubleVector a1 = fromArray(SPECIES, map.start(), output + LANES);
        for (int k = map.firsts()[output / PANEL], end = map.ends()[output / PANEL]; k < end; k++) {
            DoubleVector a = broadcast(SPECIES, inputs[k]);
            a0 = fromArray(SPECIES, values, place + PANEL + 2 * PANEL * k)
                    .fma(a, fromArray(SPECIES, values, place + 2 * PANEL * k))
                    .fma(a, a0);
            a1 = fromArray(SPECIES, values, place + LANES + PANEL + 2 * PANEL * k)
                    .fma(a, fromArray(SPECIES, values, place + LANES + 2 * PANEL * k))
                    .fma(a, a1);
        }
        a0.intoArray(out, at);
        a1.intoArray(out, at + LANES);
    }

    private static void linearFour(RowMap map, int output, double[][] inputs, int row, double[] out) {
        double[] values = map.values();
        double[] first = inputs[row];
        double[] second = inputs[row + 1];
        double[] third = inputs[row + 2];
        double[] fourth = inputs[row + 3];
        int place = map.place(output);
        DoubleVector a0 = fromArray(SPECIES, map.start(), output);
        DoubleVector a1 = fromArray(SPECIES, map.start(), output + LANES);
        DoubleVector b0 = a0;
        DoubleVector b1 = a1;
        DoubleVector c0 = a0;
        DoubleVector c1 = a1;
        DoubleVector d0 = a0;
        DoubleVector d1 = a1;
        for (int k = map.firsts()[output / PANEL], end = map.ends()[output / PANEL]; k < end; k++) {
            DoubleVector w0 = fromArray(SPECIES, values, place + PANEL * k);
            DoubleVector w1 = fromArray(SPECIES, values, place + LANES + PANEL * k);
            DoubleVector a = broadcast(SPECIES, first[k]);
            a0 = w0.fma(a, a0);
            a1 = w1.fma(a, a1);
            DoubleVector b = broadcast(SPECIES, second[k]);
            b0 = w0.fma(b, b0);
            b1 = w1.fma(b, b1);
            DoubleVector c = broadcast(SPECIES, third[k]);
            c0 = w0.fma(c, c0);
            c1 = w1.fma(c, c1);
            DoubleVector d = broadcast(SPECIES, fourth[k]);
            d0 = w0.fma(d, d0);
            d1 = w1.fma(d, d1);
        }
        int pitch = map.outputPitch();
        int at = row * pitch + output;
        a0.intoArray(out, at);
        a1.intoArray(out, at + LANES);
        b0.intoArray(out, at + pitch);
        b1.intoArray(out, at + pitch + LANES);
        c0.intoArray(out, at + 2 * pitch);
        c1.intoArray(out, at + 2 * pitch + LANES);
        d0.intoArray(out, at + 3 * pitch);
        d1.intoArray(out, at + 3 * pitch + LANES);
    }

    private static void linearOne(RowMap map, int output, double[] inputs, double[] out, int at) {
        double[] values = map.values();
        int place = map.place(output);
        DoubleVector a0 = fromArray(SPECIES, map.start(), output);
        DoubleVector a1 = fromArray(SPECIES, map.start(), output + LANES);
        for (int k = map.firsts()[output / PANEL], end = map.ends()[output / PANEL]; k < end; k++) {
            DoubleVector a = broadcast(SPECIES, inputs[k]);
            a0 = fromArray(SPECIES, values, place + PANEL * k).fma(a, a0);
            a1 = fromArray(SPECIES, values, place + LANES + PANEL * k).fma(a, a1);
        }
        a0.intoArray(out, at);
        a1.intoArray(out, at + LANES);
    }
}
