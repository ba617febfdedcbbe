package io.echogate.formats.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.core.math.ComplexMatrix;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JsonLinesTest {
    private static final int COUNT = Integer.getInteger("numbers", 100_000);

    private final JsonLines lines = new JsonLines();
    private final SplittableRandom random = new SplittableRandom(1);

    private String line(Object value) {
        lines.add(value);
        return UTF_8.decode(lines.drain()).toString();
    }

    /** Each value and its neighbours must read back bit for bit in the JDK, and have the text of Jackson's printer. */
    private void check(DoubleStream values) {
        values.forEach(value -> {
            double[] near = {value, -Math.nextUp(value), Math.nextDown(value)};
            String text = line(near);
            String[] parts = text.substring(1, text.length() - 2).split(",", -1);
            for (int i = 0; i < near.length; i++) {
                if (!parts[i].equals(Json.number(near[i]))
                        || !Double.valueOf(parts[i]).equals(near[i])) {
                    throw new AssertionError(Double.toHexString(near[i]) + " was written as " + parts[i]);
                }
            }
        });
    }

    @Test
    void numbersOfEverySizeReadBackExactly() {
        check(random.doubles(COUNT, -24, 26).map(power -> Math.pow(2, power)));
        check(random.longs(COUNT / 20).mapToDouble(Double::longBitsToDouble).filter(Double::isFinite));
    }

    @Test
    void shortDecimalsStayShort() {
        check(DoubleStream.generate(() -> Double.parseDouble(
                        random.nextLong((long) Math.pow(10, random.nextInt(1, 17))) + "e" + random.nextInt(-22, 3)))
                .limit(COUNT));
        assertThat(line(new double[] {0.04, 4, 0, -0.0, 1e-3, 9.999e-4, 1e7, 123.5}))
                .isEqualTo("[0.04,4.0,0.0,-0.0,0.001,9.999E-4,1.0E7,123.5]\n");
    }

    @Test
    void powersAndTiesRoundAsTheyShould() {
        check(IntStream.range(-1074, 1024).mapToDouble(power -> Math.scalb(1.0, power)));
        check(IntStream.range(-30, 30).mapToDouble(power -> Double.parseDouble("1e" + power)));
        check(DoubleStream.generate(() ->
                        Math.scalb((double) random.nextLong(1L << random.nextInt(1, 40)), -random.nextInt(45)))
                .limit(COUNT));
    }

    @Test
    void anyValueHasTheTextOfTheGeneralWriter() {
        Object value = Json.object(
                "te\"xt", List.of("plain", "", "a\"b\\c\n", "|0⟩ → 𝜓", "\u007f"),
                "empty", List.of(Map.of(), List.of(), new double[0], Json.rows(new double[0], 2)),
                "rows", Json.rows(random.doubles(30_000).toArray(), 3),
                "column", Json.rows(new double[] {1, 2}, 1),
                "odd", List.of(Double.NaN, new double[] {Double.NEGATIVE_INFINITY, 1}, true, -7, 1L << 40),
                "matrix", ComplexMatrix.identity(2));
        assertThat(line(value)).isEqualTo(Json.write(value) + "\n");
    }
}
