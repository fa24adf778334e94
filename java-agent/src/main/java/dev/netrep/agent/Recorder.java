package dev.netrep.agent;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import com.eclipsesource.json.JsonObject;
import dev.netrep.junit.Listener;
import dev.netrep.runtime.Probe;
import java.util.regex.Pattern;

/** Sends each test's verdict, cost and coverage to the controller as soon as it is known. */
final class Recorder implements Listener {
    private static final int MAX_FRAMES = 40;
    private static final int MAX_MESSAGE = 2000;
    private static final int MAX_CAUSES = 8;
    private static final long DRAIN_MILLIS = 30;
    private static final Pattern JDK_PACKAGE = Pattern.compile("java\\.|sun\\.");
    private static final Pattern MODULE = Pattern.compile("(java|jdk)\\.[\\w.]+[/@]");

    private final Coverage coverage;
    private final long steps;
    private long startNanos = System.nanoTime();

    /** {@code coverage} may be null. Each test may take {@code steps} steps. */
    Recorder(Coverage coverage, long steps) {
        this.coverage = coverage;
        this.steps = steps;
        if (coverage != null) {
            coverage.beginClass();
        }
        Probe.begin(steps);
    }

    @Override
    public void started(String id) {
        if (coverage != null) {
            coverage.beginTest();
        }
        Agent.emit(Json.object().add("Started", id).toString());
        startNanos = System.nanoTime();
        Probe.begin(steps);
    }

    @Override
    public void finished(String id, boolean skipped, Throwable failure) {
        JsonObject result = Json.object().add("id", id)
                .add("micros", (System.nanoTime() - startNanos) / 1000)
                .add("steps", steps - Math.max(0, Probe.fuel()))
                .add("test_lines", Probe.testLines())
                .add("body_start", Probe.bodyStart());
        boolean starved = Probe.starved();
        if (failure != null && failure.getClass().getName().contains("Time")) {
            drainLeftoverThread();
            starved |= Probe.starved();
        }
        String exit = Probe.exitMessage();
        Probe.begin(steps);
        if (starved) {
            result.add("verdict", "runaway").add("message", "the test does not end");
        } else if (failure != null || exit != null) {
            result.add("verdict", "failed").add("message", exit != null ? exit : describe(failure));
        } else {
            result.add("verdict", skipped ? "skipped" : "passed");
        }
        if (failure != null) {
            result.add("frames", frames(failure)).add("exception", rootCause(failure).getClass().getName());
        }
        if (coverage != null && !skipped) {
            result.add("coverage", coverage.ofTest());
        }
        Agent.emit(Json.object().add("Finished", result).toString());
        if (coverage != null) {
            coverage.endTest();
        }
    }

    /** JUnit abandons the thread of a test that timed out; it would run on through later tests. */
    private static void drainLeftoverThread() {
        long end = System.nanoTime() + DRAIN_MILLIS * 1_000_000;
        while (System.nanoTime() < end && !Probe.starved()) {
            Probe.drain();
            Thread.yield();
        }
    }

    private static String describe(Throwable failure) {
        String text;
        try {
            Throwable root = rootCause(failure);
            text = root == failure ? failure.toString() : failure + "\nCaused by: " + root;
        } catch (RuntimeException e) {
            text = failure.getClass().getName();
        }
        return text.length() > MAX_MESSAGE ? text.substring(0, MAX_MESSAGE) + "..." : text;
    }

    static Throwable rootCause(Throwable failure) {
        Throwable root = failure;
        for (int i = 0; i < MAX_CAUSES && root.getCause() != null; i++) {
            root = root.getCause();
        }
        return root;
    }

    private static boolean isOfJdk(StackTraceElement frame) {
        // From Java 9 on, a frame prints its module before a slash.
        return JDK_PACKAGE.matcher(frame.getClassName()).lookingAt()
                || MODULE.matcher(frame.toString()).lookingAt();
    }

    /** The innermost frames outside the JDK, as the path of the source file and a line. */
    private static JsonArray frames(Throwable failure) {
        JsonArray frames = Json.array();
        for (StackTraceElement frame : rootCause(failure).getStackTrace()) {
            if (!isOfJdk(frame) && frame.getLineNumber() > 0 && frames.size() < MAX_FRAMES) {
                String name = frame.getClassName().replace('.', '/');
                String file = name.substring(0, name.lastIndexOf('/') + 1) + frame.getFileName();
                frames.add(Json.array().add(file).add(frame.getLineNumber()));
            }
        }
        return frames;
    }
}
