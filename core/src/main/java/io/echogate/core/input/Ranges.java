package io.echogate.core.input;

/** Refuses numbers outside their bounds, in the same words wherever they come from. */
public final class Ranges {
    private Ranges() {}

    /** The value, if it lies from {@code least} to {@code most}. The caller names its place. */
    public static double within(double value, double least, double most) {
        if (!(value >= least && value <= most)) {
            throw new InvalidInputException(
                    Text.number(value) + " is outside the range " + Text.number(least) + " to " + Text.number(most));
        }
        return value;
    }

    public static double within(String place, double value, double least, double most) {
        try {
            return within(value, least, most);
        } catch (InvalidInputException e) {
            throw e.at(place);
        }
    }
}
