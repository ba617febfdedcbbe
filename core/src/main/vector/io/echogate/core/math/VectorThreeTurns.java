package io.echogate.core.math;

import static io.echogate.core.math.Kernels.BATCH;
import static io.echogate.core.math.VectorKernels.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/**
 * {@link VectorTurns} for three levels, written out so that the matrix stays in registers. Each step waits for the one before,
 * and going through memory would double that wait. Row k is xₖ + i·yₖ.
 */
final class VectorThreeTurns {
    private VectorThreeTurns() {}

    static void turn(double[] m, double[] d, double[] sin, double[] cos, int steps, double[] real, double[] imag) {
        DoubleVector x0 = fromArray(SPECIES, m, 0 * BATCH);
        DoubleVector y0 = fromArray(SPECIES, m, 1 * BATCH);
        DoubleVector x1 = fromArray(SPECIES, m, 2 * BATCH);
        DoubleVector y1 = fromArray(SPECIES, m, 3 * BATCH);
        DoubleVector x2 = fromArray(SPECIES, m, 4 * BATCH);
        DoubleVector y2 = fromArray(SPECIES, m, 5 * BATCH);
        for (int step = 0; step < steps; step++) {
            int at = 8 * step;
            double middleCos = cos[at + 7] * cos[at + 6] + sin[at + 7] * sin[at + 6];
            double middleSin = sin[at + 7] * cos[at + 6] - cos[at + 7] * sin[at + 6];
            // Each row by its phase and its entry of the diagonal.
            DoubleVector px = broadcast(SPECIES, cos[at + 6] * d[0] - sin[at + 6] * d[1]);
            DoubleVector py = broadcast(SPECIES, cos[at + 6] * d[1] + sin[at + 6] * d[0]);
            DoubleVector t = px.mul(x0).sub(py.mul(y0));
            y0 = px.fma(y0, py.mul(x0));
            x0 = t;
            px = broadcast(SPECIES, middleCos * d[2] - middleSin * d[3]);
            py = broadcast(SPECIES, middleCos * d[3] + middleSin * d[2]);
            t = px.mul(x1).sub(py.mul(y1));
            y1 = px.fma(y1, py.mul(x1));
            x1 = t;
            px = broadcast(SPECIES, cos[at + 7] * d[4] + sin[at + 7] * d[5]);
            py = broadcast(SPECIES, cos[at + 7] * d[5] - sin[at + 7] * d[4]);
            t = px.mul(x2).sub(py.mul(y2));
            y2 = px.fma(y2, py.mul(x2));
            x2 = t;

            // Rows 1 and 2 by [[p, q], [−q̄, p̄]], with p = px − i·py and q = qx + i·qy.
            px = broadcast(SPECIES, cos[at + 4] * cos[at + 5]);
            py = broadcast(SPECIES, sin[at + 4] * sin[at + 5]);
            DoubleVector qx = broadcast(SPECIES, cos[at + 4] * sin[at + 5]);
            DoubleVector qy = broadcast(SPECIES, sin[at + 4] * cos[at + 5]);
            DoubleVector x = px.fma(x1, py.fma(y1, qx.mul(x2))).sub(qy.mul(y2));
            DoubleVector y = px.fma(y1, qx.fma(y2, qy.mul(x2))).sub(py.mul(x1));
            t = px.mul(x2).sub(qx.fma(x1, qy.fma(y1, py.mul(y2))));
            y2 = qy.fma(x1, px.fma(y2, py.mul(x2))).sub(qx.mul(y1));
            x2 = t;
            x1 = x;
            y1 = y;

            // Rows 0 and 2.
            px = broadcast(SPECIES, cos[at + 2] * cos[at + 3]);
            py = broadcast(SPECIES, sin[at + 2] * sin[at + 3]);
            qx = broadcast(SPECIES, cos[at + 2] * sin[at + 3]);
            qy = broadcast(SPECIES, sin[at + 2] * cos[at + 3]);
            x = px.fma(x0, py.fma(y0, qx.mul(x2))).sub(qy.mul(y2));
            y = px.fma(y0, qx.fma(y2, qy.mul(x2))).sub(py.mul(x0));
            t = px.mul(x2).sub(qx.fma(x0, qy.fma(y0, py.mul(y2))));
            y2 = qy.fma(x0, px.fma(y2, py.mul(x2))).sub(qx.mul(y0));
            x2 = t;
            x0 = x;
            y0 = y;

            // Rows 0 and 1.
            px = broadcast(SPECIES, cos[at] * cos[at + 1]);
            py = broadcast(SPECIES, sin[at] * sin[at + 1]);
            qx = broadcast(SPECIES, cos[at] * sin[at + 1]);
            qy = broadcast(SPECIES, sin[at] * cos[at + 1]);
            x = px.fma(x0, py.fma(y0, qx.mul(x1))).sub(qy.mul(y1));
            y = px.fma(y0, qx.fma(y1, qy.mul(x1))).sub(py.mul(x0));
            t = px.mul(x1).sub(qx.fma(x0, qy.fma(y0, py.mul(y1))));
            y1 = qy.fma(x0, px.fma(y1, py.mul(x1))).sub(qx.mul(y0));
            x1 = t;
            x0 = x;
            y0 = y;

            // Each row by the diagonal again.
            px = broadcast(SPECIES, d[0]);
            py = broadcast(SPECIES, d[1]);
            t = px.mul(x0).sub(py.mul(y0));
            y0 = px.fma(y0, py.mul(x0));
            x0 = t;
            x0.intoArray(real, 9 * step + 0);
            y0.intoArray(imag, 9 * step + 0);
            px = broadcast(SPECIES, d[2]);
            py = broadcast(SPECIES, d[3]);
            t = px.mul(x1).sub(py.mul(y1));
            y1 = px.fma(y1, py.mul(x1));
            x1 = t;
            x1.intoArray(real, 9 * step + 3);
            y1.intoArray(imag, 9 * step + 3);
            px = broadcast(SPECIES, d[4]);
            py = broadcast(SPECIES, d[5]);
            t = px.mul(x2).sub(py.mul(y2));
            y2 = px.fma(y2, py.mul(x2));
            x2 = t;
            x2.intoArray(real, 9 * step + 6);
            y2.intoArray(imag, 9 * step + 6);
        }
        x0.intoArray(m, 0 * BATCH);
        y0.intoArray(m, 1 * BATCH);
        x1.intoArray(m, 2 * BATCH);
        y1.intoArray(m, 3 * BATCH);
        x2.intoArray(m, 4 * BATCH);
        y2.intoArray(m, 5 * BATCH);
    }
}
