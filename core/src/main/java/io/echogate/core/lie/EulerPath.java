package io.echogate.core.lie;

import static io.echogate.core.lie.Su2Chart.POLE;
import static io.echogate.core.math.LaneProgram.IMAG;
import static io.echogate.core.math.LaneProgram.LINE;
import static io.echogate.core.math.LaneProgram.STEPS;

import io.echogate.core.math.Kernels;
import io.echogate.core.math.LaneKernels;
import java.util.Arrays;

/**
 * Does what {@link EulerChart#follow} does, for a block of matrices. Givens rotations that know nothing of the step before
 * eliminate them all at once. Another branch of a rotation's angles only changes the phases of the two rows that it leaves, so
 * additions alone then move every angle to the branch nearest the step before. For one thread.
 */
public final class EulerPath {
    private static final double TURN = 2 * Math.PI;
    private static final double[] HALF_TURNS = {0, Math.PI, TURN, 3 * Math.PI};
    private static final double[] SIGNS = {1, -1, 1, -1};

    private final int size;
    private final int count;

    /** A line for each entry of all columns but the last, which a determinant of 1 fixes. */
    private final double[] sheet;

    // Points, and their angles: for each column its last entry, and then for each of its rotations a and (|a|, |b|).
    private final double[] ys;
    private final double[] xs;
    private final double[] angles;

    /** For each row and step, by how much what the chart's own rotations leave is ahead of the sheet. */
    private final double[] phases;

    private final double[] matrix;

    public EulerPath(int size) {
        this.size = size;
        count = size * size - 1;
        sheet = new double[LINE * size * (size - 1)];
        ys = new double[count * STEPS];
        xs = new double[ys.length];
        angles = new double[ys.length];
        phases = new double[size * STEPS];
        matrix = new double[2 * size * size];
    }

    /**
     * Writes the coordinates of some rows of matrices of determinant 1, from row {@code from} on, into the path from row
     * {@code first} on. They follow on from {@code xi}, which ends as the last. Allocates nothing.
     */
    public void follow(double[] real, double[] imag, int from, int steps, double[] xi, double[] path, int first) {
        load(real, imag, from, steps);
        int pitch = eliminate(steps);
        Kernels.active().atan2(ys, xs, count * pitch, angles);
        for (int step = 0; step < steps; step++) {
            int reached = chooseBranches(step, steps, pitch, xi, path, first * count);
            if (reached > step) {
                System.arraycopy(path, (first + reached - 1) * count, xi, 0, count);
            }
            if (reached < steps) {
                followAlone(real, imag, from + reached, xi);
                System.arraycopy(xi, 0, path, (first + reached) * count, count);
            }
            step = reached;
        }
    }

    private void load(double[] real, double[] imag, int first, int steps) {
        int entries = size * size;
        int lines = size * (size - 1);
        for (int line = 0, column = 0, entry = first * entries; line < lines; line++, entry++) {
            for (int step = 0; step < steps; step++) {
                sheet[LINE * line + step] = real[entry + step * entries];
                sheet[LINE * line + IMAG + step] = imag[entry + step * entries];
            }
            if (++column == size - 1) {
                column = 0;
                entry++;
            }
        }
    }

    /** Finds the points, and says how far apart those of one step are. */
    private int eliminate(int steps) {
        LaneKernels kernels = LaneKernels.active();
        int pitch = kernels.padded(steps);
        int width = size - 1;
        for (int column = 0, point = 0; column < width; column++) {
            int last = LINE * (width * width + column);
            System.arraycopy(sheet, last, xs, point, pitch);
            System.arraycopy(sheet, last + IMAG, ys, point, pitch);
            point += pitch;
            for (int j = size - 2; j >= column; j--, point += 2 * pitch) {
                int a = LINE * (j * width + column);
                kernels.givens(sheet, a, a + LINE * width, width - 1 - column, POLE, ys, xs, point, steps);
            }
        }
        if (steps > 1) {
            return pitch;
        }
        // A lone step's points share vectors instead.
        for (int point = 1; point < count; point++) {
            xs[point] = xs[point * pitch];
            ys[point] = ys[point * pitch];
        }
        return 1;
    }

    /** From one step on, as far as it can. Gives the first step that it has not done. */
    private int chooseBranches(int from, int steps, int pitch, double[] xi, double[] path, int origin) {
        Arrays.fill(phases, 0);
        int end = steps;
        int angle = 0;
        for (int column = 0, point = 0; column <= size - 2; column++) {
            point += pitch;
            for (int j = size - 2; j >= column; j--, point += 2 * pitch, angle += 2) {
                end = followRotation(j, point, pitch, from, end, xi[angle], xi[angle + 1], path, origin + angle);
            }
        }
        for (int step = from; step < end; step++) {
            int at = origin + step * count + angle;
            double total = 0;
            for (int j = 0; j < size - 1; j++) {
                total += 2 * phases[j * STEPS + step];
                double before = Su2Chart.unwound(step == from ? xi[angle + j] : path[at + j - count]);
                path[at + j] = total + 2 * TURN * Math.rint((before - total) * (0.5 / TURN));
            }
        }
        return end;
    }

    /**
     * A Givens rotation undoes Z(arg a − arg b)·Y(β₀)·Z(arg a + arg b), with β₀ = −2·atan(|b|/|a|). Half a turn more of α changes
     * the sign of β, and comes out as a Z on the right. A whole turn more of β changes the sign of both rows. It stops at a step
     * with nothing to clear whose old β mixes the rows, which no phase can stand for.
     */
    private int followRotation(
            int j, int point, int pitch, int from, int end, double alpha, double beta, double[] path, int at) {
        // Above the last row, b is the real length that the rotation before has left.
        double hasArgB = j == size - 2 ? 1 : 0;
        for (int step = from; step < end; step++) {
            double upper = phases[j * STEPS + step];
            double lower = phases[(j + 1) * STEPS + step];
            double argA = angles[point + step];
            double argB = hasArgB * angles[point - pitch + step];
            double polar = -2 * angles[point + pitch + step];
            double principal = (argA - argB) + (upper - lower);
            double right = argA + argB;
            boolean noA = xs[point + pitch + step] < POLE;
            boolean noB = ys[point + pitch + step] < POLE;
            alpha = Su2Chart.unwound(alpha);
            beta = Su2Chart.unwound(beta);
            if (!noA && !noB) {
                double halfTurns = Math.rint((alpha - principal) * (1 / Math.PI));
                int quadrant = (int) halfTurns & 3;
                alpha = principal + halfTurns * Math.PI;
                polar *= SIGNS[quadrant];
                right -= HALF_TURNS[quadrant];
            } else if (!noA || !noB) {
                right += (noA ? 1 : -1) * withinOneTurn(alpha - principal);
            } else if (Math.abs(beta - TURN * Math.rint(beta / TURN)) <= 4 * POLE) {
                polar = 0;
                right = withinOneTurn(upper - lower - alpha);
            } else {
                return step;
            }
            double turns = Math.rint((beta - polar) * (1 / TURN));
            beta = polar + turns * TURN;
            path[at + step * count] = alpha;
            path[at + step * count + 1] = beta;
            double common = (upper + lower) / 2 + HALF_TURNS[(int) turns & 1];
            phases[j * STEPS + step] = common + right / 2;
            phases[(j + 1) * STEPS + step] = common - right / 2;
        }
        return end;
    }

    /** Z repeats after two turns. */
    private static double withinOneTurn(double angle) {
        return angle - 2 * TURN * Math.rint(angle * (0.5 / TURN));
    }

    private void followAlone(double[] real, double[] imag, int row, double[] xi) {
        for (int e = 0; e < size * size; e++) {
            matrix[2 * e] = real[row * size * size + e];
            matrix[2 * e + 1] = imag[row * size * size + e];
        }
        EulerChart.follow(size, matrix, xi);
    }
}
