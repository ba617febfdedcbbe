package io.echogate.core.math;

import static io.echogate.core.math.LaneProgram.IMAG;
import static io.echogate.core.math.LaneProgram.LINE;
import static io.echogate.core.math.VectorKernels.LANES;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/** The lane kernels on the Vector API, under the rules of {@link VectorKernels}. */
final class VectorLanes implements LaneKernels {
    /** A fixed number of steps, so that the JIT unrolls their loop. */
    private static final int STRETCH = 16;

    @Override
    public int padded(int steps) {
        return (steps + LANES - 1) & -LANES;
    }

    @Override
    public void run(LaneProgram program, double[] sheet, int steps) {
        if (steps == 1) {
            runOne(program.places(), program.scales(), sheet);
        } else {
            for (int first = 0; first < steps; first += STRETCH) {
                runStretch(program.places(), program.scales(), sheet, first);
            }
        }
    }

    private static void runStretch(int[] places, double[] scales, double[] sheet, int first) {
        for (int term = 0; term < places.length / 4; term++) {
            int out = places[4 * term] + first;
            int base = places[4 * term + 1] + first;
            int left = places[4 * term + 2] + first;
            int right = places[4 * term + 3] + first;
            DoubleVector realScale = broadcast(SPECIES, scales[2 * term]);
            DoubleVector imagScale = broadcast(SPECIES, scales[2 * term + 1]);
            for (int i = 0; i < STRETCH; i += LANES) {
                DoubleVector real = fromArray(SPECIES, sheet, left + i).mul(realScale);
                DoubleVector imag = fromArray(SPECIES, sheet, left + IMAG + i).mul(imagScale);
                DoubleVector x = fromArray(SPECIES, sheet, right + i);
                DoubleVector y = fromArray(SPECIES, sheet, right + IMAG + i);
                DoubleVector sumReal =
                        real.fma(x, fromArray(SPECIES, sheet, base + i)).sub(imag.mul(y));
                DoubleVector sumImag = real.fma(y, imag.fma(x, fromArray(SPECIES, sheet, base + IMAG + i)));
                sumReal.intoArray(sheet, out + i);
                sumImag.intoArray(sheet, out + IMAG + i);
            }
        }
    }

    /** The same arithmetic for a lone step, which would leave the other lanes idle. */
    private static void runOne(int[] places, double[] scales, double[] sheet) {
        for (int term = 0; term < places.length / 4; term++) {
            int out = places[4 * term];
            int base = places[4 * term + 1];
            int left = places[4 * term + 2];
            int right = places[4 * term + 3];
            double real = sheet[left] * scales[2 * term];
            double imag = sheet[left + IMAG] * scales[2 * term + 1];
            double x = sheet[right];
            double y = sheet[right + IMAG];
            sheet[out] = Math.fma(real, x, sheet[base]) - imag * y;
            sheet[out + IMAG] = Math.fma(real, y, Math.fma(imag, x, sheet[base + IMAG]));
        }
    }

    @Override
    public void givens(
            double[] sheet, int a, int b, int later, double least, double[] ys, double[] xs, int at, int steps) {
        measure(sheet, a, b, least, ys, xs, at, padded(steps));
        for (int i = 0; i < steps && later > 0; i += LANES) {
            rotate(sheet, a + i, b + i, later, ys, xs, at + i);
        }
    }

    private static void measure(
            double[] sheet, int a, int b, double least, double[] ys, double[] xs, int at, int steps) {
        DoubleVector floor = broadcast(SPECIES, least);
        DoubleVector zero = broadcast(SPECIES, 0.0);
        for (int i = 0; i < steps; i += LANES) {
            DoubleVector aReal = fromArray(SPECIES, sheet, a + i);
            DoubleVector aImag = fromArray(SPECIES, sheet, a + IMAG + i);
            DoubleVector bReal = fromArray(SPECIES, sheet, b + i);
            DoubleVector bImag = fromArray(SPECIES, sheet, b + IMAG + i);
            DoubleVector upper = aReal.fma(aReal, aImag.mul(aImag));
            DoubleVector lower = bReal.fma(bReal, bImag.mul(bImag));
            DoubleVector absA = upper.sqrt();
            DoubleVector absB = lower.sqrt();
            VectorMask<Double> empty = absA.blend(absB, absA.lt(absB)).lt(floor);
            aReal.intoArray(xs, at + i);
            aImag.intoArray(ys, at + i);
            absA.intoArray(xs, at + steps + i);
            absB.intoArray(ys, at + steps + i);
            upper.add(lower).sqrt().blend(zero, empty).intoArray(sheet, a + i);
            zero.intoArray(sheet, a + IMAG + i);
        }
    }

    /** By [[p̄, q̄], [−q, p]], with (p, q) = (a, b)/r. The points still hold a. */
    private static void rotate(double[] sheet, int a, int b, int later, double[] ys, double[] xs, int at) {
        DoubleVector r = fromArray(SPECIES, sheet, a);
        DoubleVector one = broadcast(SPECIES, 1.0);
        VectorMask<Double> empty = r.lt(broadcast(SPECIES, Double.MIN_NORMAL));
        DoubleVector scale = one.div(r).blend(broadcast(SPECIES, 0.0), empty);
        DoubleVector px = fromArray(SPECIES, xs, at).mul(scale).blend(one, empty);
        DoubleVector py = fromArray(SPECIES, ys, at).mul(scale);
        DoubleVector qx = fromArray(SPECIES, sheet, b).mul(scale);
        DoubleVector qy = fromArray(SPECIES, sheet, b + IMAG).mul(scale);
        for (int line = LINE; line <= LINE * later; line += LINE) {
            DoubleVector ux = fromArray(SPECIES, sheet, a + line);
            DoubleVector uy = fromArray(SPECIES, sheet, a + line + IMAG);
            DoubleVector vx = fromArray(SPECIES, sheet, b + line);
            DoubleVector vy = fromArray(SPECIES, sheet, b + line + IMAG);
            px.fma(ux, py.mul(uy)).add(qx.fma(vx, qy.mul(vy))).intoArray(sheet, a + line);
            px.fma(uy, qx.mul(vy)).sub(py.fma(ux, qy.mul(vx))).intoArray(sheet, a + line + IMAG);
            px.fma(vx, qy.mul(uy)).sub(py.fma(vy, qx.mul(ux))).intoArray(sheet, b + line);
            px.fma(vy, py.mul(vx)).sub(qx.fma(uy, qy.mul(ux))).intoArray(sheet, b + line + IMAG);
        }
    }
}
