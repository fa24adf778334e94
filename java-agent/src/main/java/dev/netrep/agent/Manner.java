package dev.netrep.agent;

import dev.netrep.junit.Frameworks;
import dev.netrep.junit.Listener;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The slower ways of running tests, which the controller asks for where the fast one gives other results. */
final class Manner {
    /** Classes are never loaded twice in this JVM. */
    static final boolean IN_PLACE = Boolean.getBoolean("netrep.inPlace");
    /** The tests' runner defines the project's classes itself, from what it finds as resources. */
    static final boolean OWN_LOADER = Boolean.getBoolean("netrep.ownLoader");
    static final boolean KEEPS_TIMEOUTS = Boolean.getBoolean("netrep.keepTimeouts");

    private static final List<String> ORDERED =
            Arrays.asList(System.getProperty("netrep.ordered", "").split(","));

    /** Has the controller send the request again, to a new worker. */
    static final class Spent extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private Manner() {
    }

    /** Runs one test, with the rest of its class if it depends on that. Only the test itself is heard of. */
    static void runTest(Frameworks frameworks, String id, ClassLoader loader, Listener listener)
            throws ClassNotFoundException {
        for (String name : ORDERED) {
            if (!name.isEmpty() && (id.startsWith(name + '#') || id.startsWith(name + '$'))) {
                Class<?> type = Class.forName(name, false, loader);
                frameworks.runClass(type, Collections.emptySet(), null, null, only(id, listener));
                return;
            }
        }
        frameworks.runTest(id, loader, listener);
    }

    private static Listener only(String wanted, Listener listener) {
        return new Listener() {
            @Override
            public void started(String id) {
                if (id.equals(wanted)) {
                    listener.started(id);
                }
            }

            @Override
            public void finished(String id, boolean skipped, Throwable failure) {
                if (id.equals(wanted)) {
                    listener.finished(id, skipped, failure);
                }
            }
        };
    }
}
