package io.echogate.core.input;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers and users' words as they appear in messages, the same in every locale. */
public final class Text {
    private static final int LONGEST_QUOTE = 60;

    private Text() {}

    /** A user's text in quotes, shortened, with control characters replaced. */
    public static String quote(String text) {
        String shown = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "…" : text;
        return "'" + printable(shown) + "'";
    }

    /** Replaces control characters, so that the text cannot steer a terminal or start a new line. */
    public static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\u2028\\u2029]", "?");
    }

    /** Six significant digits, with no trailing zeros. */
    public static String number(double value) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal rounded = new BigDecimal(value).round(new MathContext(6)).stripTrailingZeros();
        double size = Math.abs(value);
        int exponent = rounded.precision() - rounded.scale() - 1;
        return size != 0 && (size < 1e-4 || size >= 1e7)
                ? rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent
                : rounded.toPlainString();
    }

    /** Two significant digits, as in 2.5e-10. */
    public static String scientific(double value) {
        return String.format(Locale.ROOT, "%.1e", value);
    }

    public static String fixed(double value, int decimals) {
        return String.format(Locale.ROOT, "%." + decimals + "f", value);
    }

    /** A count with its noun: "1 value", "2 values". */
    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }
}
