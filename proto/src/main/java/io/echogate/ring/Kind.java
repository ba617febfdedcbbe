package io.echogate.ring;

/** The kinds of record in a ring. */
public final class Kind {
    /** No record has come yet. */
    public static final int NONE = 0;

    /** Nothing more before the end of the ring. */
    static final int WRAP = 1;

    /** The start or middle of a message that the next TEXT or PROTO record ends. */
    static final int PART = 2;

    public static final int TOKEN = 3;

    /** A TrackRequest in the text format of Protocol Buffers. */
    public static final int TEXT = 4;

    /** A TrackRequest or TrackResponse in its wire form. */
    public static final int PROTO = 5;

    /** A mark with only a label. */
    public static final int MARK = 6;

    /** The count of values, the count of a reference's values, and then both as doubles. */
    public static final int SAMPLES = 7;

    /** See {@link EstimateLayout}. */
    public static final int ESTIMATES = 8;

    /** The bytes of a SAMPLES record before its doubles. */
    public static final int SAMPLES_HEAD = 8;

    private Kind() {}
}
