package dev.netrep.runtime;

/** Unwinds code that has used up its steps or tried to end the JVM. */
public final class Runaway extends Error {
    private static final long serialVersionUID = 1L;

    Runaway(String message, boolean withTrace) {
        super(message, null, false, withTrace);
    }
}
