package io.echogate.ring;

/**
 * Where the parts of an ESTIMATES record's body begin, in bytes.
 *
 * @param entries N²
 */
public record EstimateLayout(int entries) {
    public static final int FIRST_STEP = 0;
    public static final int ROWS = 8;

    /** Every row's flags, or-ed together. The rows' own are there only if this is not zero. */
    public static final int ANY_FLAGS = 12;

    public static final int XI = 16;

    public static final int OUT_OF_RANGE = 1;
    public static final int PAST_HORIZON = 2;

    public int real(int rows) {
        return XI + Double.BYTES * rows * (entries - 1);
    }

    public int imag(int rows) {
        return real(rows) + Double.BYTES * rows * entries;
    }

    public int errors(int rows) {
        return imag(rows) + Double.BYTES * rows * entries;
    }

    public int flags(int rows) {
        return errors(rows) + Double.BYTES * rows;
    }

    public int length(int rows, boolean flagged) {
        return flags(rows) + (flagged ? rows : 0);
    }

    /** The most rows that always fit in a body of this length. */
    public int rowsIn(int bytes) {
        return (bytes - XI) / (length(1, true) - XI);
    }
}
