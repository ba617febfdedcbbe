package io.echogate.bench;

import io.echogate.core.input.Text;
import io.echogate.core.math.Statistics;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/** Prints rows of results. Every measurement is a time in seconds, one for each round. */
final class Report {
    private Report() {}

    static String time(double seconds) {
        int thousands = seconds >= 1 ? 0 : seconds >= 1e-3 ? 1 : seconds >= 1e-6 ? 2 : 3;
        return figure(seconds * Math.pow(1000, thousands)) + " "
                + List.of("s", "ms", "µs", "ns").get(thousands);
    }

    static String figure(double value) {
        return Text.fixed(value, value >= 100 ? 0 : value >= 10 ? 1 : 2);
    }

    static void line(String work, String result) {
        System.out.println("  " + work + " ".repeat(Math.max(2, 52 - work.length())) + result);
    }

    /** The baseline's time over ours, which should be at least the target. */
    static void faster(String work, double[] ours, double[] baseline, double target) {
        row(
                work,
                ours,
                baseline,
                ratios(baseline, ours),
                "× the speed",
                target == 0 ? "" : "≥ " + Text.number(target),
                ratio -> ratio >= target);
    }

    /** Our time over the baseline's, which should be at most the target. */
    static void within(String work, double[] ours, double[] baseline, double target) {
        row(
                work,
                ours,
                baseline,
                ratios(ours, baseline),
                "× the time",
                target == 0 ? "" : "≤ " + Text.number(target),
                ratio -> ratio <= target);
    }

    private static double[] ratios(double[] over, double[] under) {
        return IntStream.range(0, Math.min(over.length, under.length))
                .mapToDouble(i -> over[i] / under[i])
                .filter(Double::isFinite)
                .toArray();
    }

    private static void row(
            String work,
            double[] ours,
            double[] baseline,
            double[] ratios,
            String unit,
            String target,
            DoublePredicate meets) {
        if (ratios.length == 0) {
            line(work, time(Statistics.median(ours)) + "; the baseline did NOT RUN");
            return;
        }
        double ratio = Statistics.median(ratios);
        line(
                work,
                time(Statistics.median(ours)) + " against " + time(Statistics.median(baseline)) + ": " + figure(ratio)
                        + unit + " (" + figure(Statistics.min(ratios)) + " to " + figure(Statistics.max(ratios)) + ")"
                        + (target.isEmpty() ? "" : ", target " + target + (meets.test(ratio) ? " met" : " MISSED")));
    }

    static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) * 1e-9;
    }

    /** Takes the measurements in turn, so that a busy machine slows them alike. The first rounds are warm-up. */
    static double[][] interleaved(int warmUp, int rounds, DoubleSupplier... measurements) {
        double[][] results = new double[measurements.length][rounds];
        for (int round = -warmUp; round < rounds; round++) {
            for (int m = 0; m < measurements.length; m++) {
                results[m][Math.max(0, round)] = measurements[m].getAsDouble();
            }
        }
        return results;
    }
}
