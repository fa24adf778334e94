package dev.netrep.junit;

import java.util.Collections;
import org.junit.Test;

/** A test of our own, which loads JUnit 4 into a JVM that waits for the project's tests. */
public final class Rehearsal {
    /** JUnit makes the instance. */
    public Rehearsal() {
    }

    @Test
    public void passes() {
    }

    /** Needs JUnit 4 on the class path. */
    public static void run() {
        Junit4 junit = new Junit4(Collections.emptyList(), Collections.emptyList());
        Listener nobody = new Listener() {
            @Override
            public void started(String id) {
            }

            @Override
            public void finished(String id, boolean skipped, Throwable failure) {
            }
        };
        junit.runClass(Rehearsal.class, id -> true, nobody);
    }
}
