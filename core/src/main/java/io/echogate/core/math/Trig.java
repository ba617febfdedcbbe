package io.echogate.core.math;

import java.util.Arrays;

/** Circular functions for per-step loops: accurate to rounding, inlined, and the same bits on every JVM. */
public final class Trig {
    /** Up to here, six terms of the series give sine and cosine to rounding. */
    static final double SMALL = 0.25;

    private static final int KNOTS = 64;
    private static final double[] ARCTANGENTS = new double[KNOTS + 1];

    /** The angle π/2 in two parts. The first has so few bits that its multiples are exact. */
    private static final double QUARTER_HEAD = 0x1.921fb544p0;

    private static final double QUARTER_TAIL = 0x1.0b4611a626331p-34;
    private static final double[] TAYLOR_RATIOS = new double[18];

    static {
        Arrays.setAll(TAYLOR_RATIOS, n -> 1.0 / (n * (n - 1)));
        Arrays.setAll(ARCTANGENTS, i -> StrictMath.atan((double) i / KNOTS));
    }

    private Trig() {}

    public static double sin(double x) {
        return Math.abs(x) <= SMALL ? x * sincOfRoot(x * x) : turned(x, 0);
    }

    public static double cos(double x) {
        return Math.abs(x) <= SMALL ? cosOfRoot(x * x) : turned(x, 1);
    }

    /** The function sin(x + quarters·π/2). StrictMath's is a native call on Java 17, and allocates on later versions. */
    private static double turned(double x, int quarters) {
        if (!(Math.abs(x) < 1e6)) {
            return quarters == 0 ? StrictMath.sin(x) : StrictMath.cos(x);
        }
        double whole = Math.rint(x * (2 / Math.PI));
        double rest = (x - whole * QUARTER_HEAD) - whole * QUARTER_TAIL;
        int quadrant = (int) whole + quarters;
        double square = rest * rest;
        double series = 1;
        for (int n = 16 + (~quadrant & 1); n > 1; n -= 2) {
            series = 1 - square * TAYLOR_RATIOS[n] * series;
        }
        double value = (quadrant & 1) == 0 ? rest * series : series;
        return (quadrant & 2) == 0 ? value : -value;
    }

    /** The function sin(√s)/√s, which needs no root for small s. */
    public static double sincOfRoot(double s) {
        if (s > SMALL * SMALL) {
            return turned(Math.sqrt(s), 0) / Math.sqrt(s);
        }
        double s2 = s * s;
        return 1
                + (s * (-1.0 / 6 + s * (1.0 / 120))
                        + s2 * s * (-1.0 / 5040 + s * (1.0 / 362_880) - s2 * (1.0 / 39_916_800)));
    }

    /** The function cos(√s). */
    public static double cosOfRoot(double s) {
        if (s > SMALL * SMALL) {
            return turned(Math.sqrt(s), 1);
        }
        double s2 = s * s;
        return 1
                + (s * (-0.5 + s * (1.0 / 24))
                        + s2
                                * s
                                * (-1.0 / 720
                                        + s * (1.0 / 40_320)
                                        + s2 * (-1.0 / 3_628_800 + s * (1.0 / 479_001_600))));
    }

    /** The angle of (x, y) in [−π, π], and 0 at the origin: a tabulated angle plus the series of the remainder. */
    public static double atan2(double y, double x) {
        double absX = Math.abs(x);
        double absY = Math.abs(y);
        boolean steep = absY > absX;
        double rise = steep ? absX : absY;
        double run = steep ? absY : absX;
        if (run == 0) {
            return 0;
        }
        double slope = rise / run;
        int knot = (int) (slope * KNOTS + 0.5);
        double near = knot * (1.0 / KNOTS);
        double t = (slope - near) / (1 + slope * near);
        double s = t * t;
        double angle = ARCTANGENTS[knot] + (t + t * s * (-1.0 / 3 + s * (1.0 / 5 - s * (1.0 / 7))));
        angle = steep ? Math.PI / 2 - angle : angle;
        return Math.copySign(x < 0 ? Math.PI - angle : angle, y);
    }

    /** The angle plus the multiple of the period that brings it nearest to {@code near}. */
    public static double nearest(double angle, double period, double near) {
        return angle + period * Math.rint((near - angle) / period);
    }
}
