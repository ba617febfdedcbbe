package io.echogate.formats.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Writes doubles into bytes, exactly as {@link Json#write} gives them. Jackson makes a string of each, which costs more than
 * finding a qubit's pulse. Numbers of a sample's size need only 64-bit arithmetic, and the others are left to Jackson. Digits are
 * random, so the usual case has no branch that depends on them.
 */
final class Decimals {
    /** The room that any number needs, with a bracket and a comma. */
    static final int ROOM = 32;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long HIDDEN_BIT = 1L << 52;
    private static final long EIGHT_DIGITS = 100_000_000;

    /** Powers up to the 22nd, the last for which a double holds 10ⁿ exactly. */
    private static final long[] FIVES = new long[23];

    private static final double[] TENS = new double[FIVES.length];

    /** Each number below 10,000 as four characters, the first in the lowest byte. */
    private static final int[] FOURS = new int[10_000];

    static {
        for (int n = 0; n < FIVES.length; n++) {
            FIVES[n] = n == 0 ? 1 : 5 * FIVES[n - 1];
            TENS[n] = n == 0 ? 1 : 10 * TENS[n - 1];
        }
        for (int i = 0; i < FOURS.length; i++) {
            FOURS[i] = 0x3030_3030 | i / 1000 | (i / 100 % 10) << 8 | (i / 10 % 10) << 16 | (i % 10) << 24;
        }
    }

    private Decimals() {}

    static void find(double[] values, int count, long[] decimals) {
        for (int i = 0; i < count; i++) {
            decimals[i] = decimal(values[i]);
        }
    }

    /** Writes a list for each row, given what {@link #find} has found, and gives the place after them. */
    static int writeRows(double[] values, long[] decimals, int count, int width, byte[] out, int start) {
        int at = start;
        out[at++] = '[';
        for (int i = 0, left = width; i < count; i++) {
            if (left == 0) {
                out[at++] = ']';
                out[at++] = ',';
                out[at++] = '[';
                left = width;
            } else if (i > 0) {
                out[at++] = ',';
            }
            left--;
            at = write(values[i], decimals[i], out, at);
        }
        out[at++] = ']';
        return at;
    }

    /**
     * The shortest decimal that reads back as this double, and the nearest of those: its 16 or 17 digits with their trailing zeros,
     * times 32, plus the number of them that follow the point. Zero where Jackson is to find it.
     */
    static long decimal(double value) {
        long bits = Double.doubleToRawLongBits(value);
        double size = Math.abs(value);
        if (!(size >= 1e-6 && size < 1e7)) {
            return 0;
        }
        // With size = c·2^q, n is such that the numbers which round to it span from 1 to 10 units of 10⁻ⁿ.
        long c = (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
        int q = ((int) (bits >>> 52) & 0x7ff) - 1075;
        int n = -((q * 78_913) >> 18);

        // size·10ⁿ = c·5ⁿ/2^shift. A rounded product is within a few units, so what it misses survives the overflow.
        int shift = -q - n;
        long span = FIVES[n];
        long tens = (long) (size * TENS[n - 1]) - 2;
        long missed = c * span - ((10 * tens) << shift);
        long more = ((missed >> shift) * 205) >> 11;
        long aboveTen = missed - ((10 * more) << shift);
        if (c == HIDDEN_BIT && aboveTen != 0) {
            // Below a power of two the span is narrower.
            return 0;
        }

        // A multiple of ten within half the span is shorter than any other. The span is odd, so none lies on its edge.
        long down = (2 * aboveTen - span) >> 63;
        long up = (2 * ((10L << shift) - aboveTen) - span) >> 63;
        long nearest = (aboveTen + (1L << (shift - 1)) - 1 + ((aboveTen >> shift) & 1)) >> shift;
        return (10 * (tens + more) + (10 & up) + (nearest & ~(down | up))) << 5 | n;
    }

    /** Writes a value, given its {@link #decimal}, and gives the place after it. */
    static int write(double value, long decimal, byte[] out, int start) {
        if (decimal == 0) {
            return copy(Double.doubleToRawLongBits(value) == 0 ? "0.0" : Json.write(value), out, start);
        }
        int n = (int) decimal & 31;
        long digits = decimal >> 5;
        // Before the last tier of the JIT, a division is a slow call.
        long high = ((digits >> 26) * 2_882_303_761L) >> 32;
        long low = digits - high * EIGHT_DIGITS;
        long carry = (low * 1_441_151_881L) >>> 57;
        high += carry;
        low -= carry * EIGHT_DIGITS;
        int first = (int) ((high * 1_441_151_881L) >>> 57);
        long middle = eight(high - first * EIGHT_DIGITS);
        long last = eight(low);

        out[start] = '-';
        int at = start + (int) (Double.doubleToRawLongBits(value) >>> 63);
        double size = Math.abs(value);
        if (size < 1e-3 || size >= 8) {
            return writeUnusual(first, middle, last, n, out, at);
        }
        // One digit stands before the point. It is the first of the 17 if 16 follow, and otherwise a zero.
        int end = at + 2 + n;
        WORDS.set(out, at, 0x3030_3030_3030_2e30L + ((long) first << (8 * ((n - 15) & ((16 - n) >> 31)))));
        WORDS.set(out, end - 16, middle);
        WORDS.set(out, end - 8, last);
        return trimmed(out, at + 1, end + (((int) (last >>> 56) - '1') >> 31));
    }

    private static int writeUnusual(int first, long middle, long last, int n, byte[] out, int at) {
        int digits = first == 0 ? 16 : 17;
        int end = at + 1 + digits;
        out[end - 17] = (byte) ('0' + first);
        WORDS.set(out, end - 16, middle);
        WORDS.set(out, end - 8, last);
        int point = at + Math.max(1, digits - n);
        System.arraycopy(out, at + 1, out, at, point - at);
        out[point] = '.';
        end = trimmed(out, point, end);
        if (n >= digits) {
            out[end++] = 'E';
            out[end++] = '-';
            out[end++] = (byte) ('1' + n - digits);
        }
        return end;
    }

    private static int trimmed(byte[] out, int point, int untrimmed) {
        int end = untrimmed;
        while (out[end - 1] == '0' && end > point + 2) {
            end--;
        }
        return end;
    }

    private static long eight(long number) {
        int upper = (int) ((number * 109_951_163L) >>> 40);
        return FOURS[upper] | (long) FOURS[(int) number - 10_000 * upper] << 32;
    }

    private static int copy(String text, byte[] out, int at) {
        for (int i = 0; i < text.length(); i++) {
            out[at + i] = (byte) text.charAt(i);
        }
        return at + text.length();
    }
}
