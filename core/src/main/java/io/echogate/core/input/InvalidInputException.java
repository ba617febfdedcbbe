package io.echogate.core.input;

/** Input that the user can mend. The message names the cause and the place, and is shown as it is. */
public final class InvalidInputException extends IllegalArgumentException {
    public InvalidInputException(String message) {
        super(message);
    }

    /** The same fault, with its place in front: {@code place: cause}. */
    public InvalidInputException at(String place) {
        return new InvalidInputException(place + ": " + getMessage());
    }
}
