package dev.netrep.runtime;

import java.lang.reflect.AccessibleObject;

/** What Java 8's reflection lacks. */
public final class Reflection {
    private Reflection() {
    }

    /** Returns whether the member could be made accessible. */
    public static boolean open(AccessibleObject member) {
        try {
            member.setAccessible(true);
            return true;
        } catch (RuntimeException e) {
            return false;
        }
    }
}
