package io.echogate.core.math;

import static io.echogate.core.math.LaneProgram.IMAG;
import static io.echogate.core.math.LaneProgram.LINE;

/** The lane kernels in plain loops. */
final class ScalarLanes implements LaneKernels {
    @Override
    public int padded(int steps) {
        return steps;
    }

    @Override
    public void run(LaneProgram program, double[] sheet, int steps) {
        int[] places = program.places();
        double[] scales = program.scales();
        for (int step = 0; step < steps; step++) {
            for (int term = 0; term < places.length / 4; term++) {
                int out = places[4 * term] + step;
                int base = places[4 * term + 1] + step;
                int left = places[4 * term + 2] + step;
                int right = places[4 * term + 3] + step;
                double real = scales[2 * term] * sheet[left];
                double imag = scales[2 * term + 1] * sheet[left + IMAG];
                double x = sheet[right];
                double y = sheet[right + IMAG];
                sheet[out] = sheet[base] + (real * x - imag * y);
                sheet[out + IMAG] = sheet[base + IMAG] + (real * y + imag * x);
            }
        }
    }

    @Override
    public void givens(
            double[] sheet, int a, int b, int later, double least, double[] ys, double[] xs, int at, int steps) {
        for (int i = 0; i < steps; i++) {
            double aReal = sheet[a + i];
            double aImag = sheet[a + IMAG + i];
            double bReal = sheet[b + i];
            double bImag = sheet[b + IMAG + i];
            double upper = aReal * aReal + aImag * aImag;
            double lower = bReal * bReal + bImag * bImag;
            xs[at + i] = aReal;
            ys[at + i] = aImag;
            xs[at + steps + i] = Math.sqrt(upper);
            ys[at + steps + i] = Math.sqrt(lower);
            boolean empty = xs[at + steps + i] < least && ys[at + steps + i] < least;
            double r = empty ? 0 : Math.sqrt(upper + lower);
            sheet[a + i] = r;
            sheet[a + IMAG + i] = 0;
            for (int line = 1; line <= later && !empty; line++) {
                int u = a + LINE * line + i;
                int v = b + LINE * line + i;
                double ux = sheet[u] * (1 / r);
                double uy = sheet[u + IMAG] * (1 / r);
                double vx = sheet[v] * (1 / r);
                double vy = sheet[v + IMAG] * (1 / r);
                sheet[u] = (aReal * ux + aImag * uy) + (bReal * vx + bImag * vy);
                sheet[u + IMAG] = (aReal * uy - aImag * ux) + (bReal * vy - bImag * vx);
                sheet[v] = (aReal * vx - aImag * vy) - (bReal * ux - bImag * uy);
                sheet[v + IMAG] = (aReal * vy + aImag * vx) - (bReal * uy + bImag * ux);
            }
        }
    }
}
