package dev.netrep.junit;

import java.util.Arrays;
import java.util.List;

/** What the build says about its tests beyond the JVM's options, which the controller sends as system properties. */
final class BuildSettings {
    /** The engine that stands for JUnit 3 and 4, even without the Platform. */
    static final String VINTAGE = "junit-vintage";

    private static final String LATE = "netrep.late.";
    /** Null for all. */
    private static final List<String> INCLUDED = take("netrep.engines.include");
    private static final List<String> EXCLUDED = take("netrep.engines.exclude");

    private BuildSettings() {
    }

    private static List<String> take(String property) {
        String ids = System.clearProperty(property);
        return ids == null ? null : Arrays.asList(ids.split(","));
    }

    static boolean runs(String engine) {
        return (INCLUDED == null || INCLUDED.contains(engine)) && (EXCLUDED == null || !EXCLUDED.contains(engine));
    }

    /** As in Surefire, these come when the JVM has read its own, and before any test is loaded. */
    static void setLateProperties() {
        for (String name : System.getProperties().stringPropertyNames()) {
            if (name.startsWith(LATE)) {
                System.setProperty(name.substring(LATE.length()), System.clearProperty(name));
            }
        }
    }
}
