package io.echogate.core.math;

import static io.echogate.core.math.LaneProgram.IMAG;
import static io.echogate.core.math.RowMap.PANEL;

/** The row kernels in plain loops. */
final class ScalarRows implements RowKernels {
    @Override
    public void step(RingWeights weights, double[] before, double[] row, double[] drive) {
        System.arraycopy(weights.bias(), 0, drive, 0, drive.length);
        for (int c = 0; c < weights.input().length; c++) {
            ScalarKernels.addScaled(weights.input()[c], row[2 * drive.length + c], 0, drive);
        }
        activate(weights, before, drive, row);
    }

    /** Adds the recurrence, and takes tanh of any drive. */
    static void activate(RingWeights weights, double[] before, double[] drive, double[] row) {
        double[][] diagonals = weights.diagonals();
        int first = weights.offsets()[0];
        int second = weights.offsets()[1];
        for (int i = 0; i < drive.length; i++) {
            drive[i] += diagonals[0][i] * before[i + first] + diagonals[1][i] * before[i + second];
        }
        ScalarKernels.activate(drive, drive.length, row);
    }

    @Override
    public void enclose(double[] values, int at, int rows, double[] least, double[] most, double[] room) {
        widen(values, at, at + rows * least.length, 0, least, most);
    }

    /** By a run of values that begins in this column. A new peak is rare, so branches cost less than Math.min. */
    static void widen(double[] values, int from, int to, int firstColumn, double[] least, double[] most) {
        for (int at = from, column = firstColumn; at < to; at++, column = column + 1 == least.length ? 0 : column + 1) {
            if (values[at] < least[column]) {
                least[column] = values[at];
            }
            if (values[at] > most[column]) {
                most[column] = values[at];
            }
        }
    }

    @Override
    public void turn(
            SplitMatrix matrix,
            double[] diagonal,
            double[] sin,
            double[] cos,
            int steps,
            double[] real,
            double[] imag) {
        int entries = matrix.size() * matrix.size();
        for (int step = 0; step < steps; step++) {
            turnOnce(matrix, diagonal, sin, cos, step * (entries - 1));
            scaleAndWrite(matrix, diagonal, real, imag, step * entries);
        }
    }

    private static void turnOnce(SplitMatrix matrix, double[] diagonal, double[] sin, double[] cos, int at) {
        int size = matrix.size();
        int angle = at + size * (size - 1);
        for (int row = 0; row < size; row++) {
            scale(matrix, row, diagonal[2 * row], diagonal[2 * row + 1]);
        }
        for (int row = 0; row < size - 1; row++) {
            scale(matrix, row, cos[angle + row], sin[angle + row]);
            scale(matrix, row + 1, cos[angle + row], -sin[angle + row]);
        }
        for (int upper = size - 2; upper >= 0; upper--) {
            for (int lower = size - 1; lower > upper; lower--) {
                angle -= 2;
                rotate(matrix, upper, lower, sin, cos, angle);
            }
        }
    }

    private static void scale(SplitMatrix matrix, int row, double real, double imag) {
        double[] m = matrix.values();
        int pitch = matrix.pitch();
        for (int at = 2 * pitch * row, end = at + matrix.size(); at < end; at++) {
            double x = m[at];
            m[at] = real * x - imag * m[at + pitch];
            m[at + pitch] = real * m[at + pitch] + imag * x;
        }
    }

    /** By exp(iaσx)·exp(ibσy), which is [[p, q], [−q̄, p̄]]. */
    private static void rotate(SplitMatrix matrix, int upper, int lower, double[] sin, double[] cos, int at) {
        double[] m = matrix.values();
        int pitch = matrix.pitch();
        double px = cos[at] * cos[at + 1];
        double py = -sin[at] * sin[at + 1];
        double qx = cos[at] * sin[at + 1];
        double qy = sin[at] * cos[at + 1];
        for (int a = 2 * pitch * upper, b = 2 * pitch * lower, end = a + matrix.size(); a < end; a++, b++) {
            double ax = m[a];
            double ay = m[a + pitch];
            double bx = m[b];
            double by = m[b + pitch];
            m[a] = (px * ax - py * ay) + (qx * bx - qy * by);
            m[a + pitch] = (px * ay + py * ax) + (qx * by + qy * bx);
            m[b] = (px * bx + py * by) - (qx * ax + qy * ay);
            m[b + pitch] = (px * by - py * bx) - (qx * ay - qy * ax);
        }
    }

    private static void scaleAndWrite(SplitMatrix matrix, double[] diagonal, double[] real, double[] imag, int at) {
        int size = matrix.size();
        for (int row = 0; row < size; row++) {
            scale(matrix, row, diagonal[2 * row], diagonal[2 * row + 1]);
            System.arraycopy(matrix.values(), 2 * row * matrix.pitch(), real, at + row * size, size);
            System.arraycopy(matrix.values(), (2 * row + 1) * matrix.pitch(), imag, at + row * size, size);
        }
    }

    @Override
    public void map(RowMap map, double[][] inputs, int rows, double[] outputs) {
        for (int output = 0; output < map.outputPitch(); output += 4) {
            for (int row = 0; row < rows; row++) {
                mapFour(map, output, inputs[row], outputs, row * map.outputPitch() + output);
            }
        }
    }

    private static void mapFour(RowMap map, int output, double[] inputs, double[] out, int at) {
        double[] values = map.values();
        int place = map.place(output);
        double a = map.start()[output];
        double b = map.start()[output + 1];
        double c = map.start()[output + 2];
        double d = map.start()[output + 3];
        for (int k = map.firsts()[output / PANEL], end = map.ends()[output / PANEL]; k < end; k++) {
            double x = inputs[k];
            if (map.squares()) {
                int w = place + 2 * PANEL * k;
                a += x * (values[w] + x * values[w + PANEL]);
                b += x * (values[w + 1] + x * values[w + PANEL + 1]);
                c += x * (values[w + 2] + x * values[w + PANEL + 2]);
                d += x * (values[w + 3] + x * values[w + PANEL + 3]);
            } else {
                int w = place + PANEL * k;
                a += x * values[w];
                b += x * values[w + 1];
                c += x * values[w + 2];
                d += x * values[w + 3];
            }
        }
        out[at] = a;
        out[at + 1] = b;
        out[at + 2] = c;
        out[at + 3] = d;
    }

    @Override
    public void chain(int size, double[] sheet, int[] entries, int steps, double[] real, double[] imag) {
        for (int step = 0; step < steps; step++) {
            int before = step * entries.length;
            for (int row = 0; row < entries.length; row += size) {
                for (int column = 0; column < size; column++) {
                    double x = 0;
                    double y = 0;
                    for (int k = 0, from = before + column; k < size; k++, from += size) {
                        int line = entries[row + k] + step;
                        x += sheet[line] * real[from] - sheet[line + IMAG] * imag[from];
                        y += sheet[line] * imag[from] + sheet[line + IMAG] * real[from];
                    }
                    real[before + entries.length + row + column] = x;
                    imag[before + entries.length + row + column] = y;
                }
            }
        }
    }

    @Override
    public void spread(Draws draws, double[] sheet, double[] errors, int steps, double[] out) {
        double[][] parts = draws.parts();
        int channels = draws.channels();
        int count = parts[0].length;
        for (int step = 0; step < steps; step++) {
            for (int part = 0; part < parts.length; part++) {
                double[] values = parts[part];
                for (int c = 0; c < channels; c++) {
                    double turn = sheet[draws.turns()[draws.place(c, part)] + step];
                    for (int draw = 0, from = (step * channels + c) * count; draw < count; draw++) {
                        values[draw] += turn * errors[from + draw];
                    }
                }
            }
            double sum = 0;
            for (int draw = 0; draw < count; draw++) {
                double squares = 0;
                double trace = 0;
                for (int part = 0; part < parts.length; part++) {
                    double value = parts[part][draw];
                    squares += value * value;
                    trace += draws.diagonal()[part] * value;
                }
                sum += squares - trace * trace;
            }
            out[step] = sum;
        }
    }
}
