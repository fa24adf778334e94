package dev.netrep.agent;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import dev.netrep.runtime.Probe;
import java.util.ArrayDeque;
import java.util.Deque;

/** The lines that one test runs between each two of its assertions. */
final class Stretches {
    private static final int KEPT = 64;
    /** Each assertion costs a look at all lines, so a test with more tells nothing. */
    private static final int MOST = 2000;

    private final Coverage coverage;
    private final Deque<JsonArray> kept = new ArrayDeque<>();
    private long start = Probe.clock();
    private int count;

    Stretches(Coverage coverage) {
        this.coverage = coverage;
    }

    /** Ends the current stretch, unless it has run no line. */
    synchronized void end() {
        long now = Probe.clock();
        if (now > start && ++count <= MOST) {
            kept.add(coverage.since(Math.max(start, Probe.bodyStart())));
            if (kept.size() > KEPT) {
                kept.remove();
            }
        }
        start = now;
    }

    /** The last of them, in order. */
    synchronized JsonArray all() {
        JsonArray all = Json.array();
        if (count <= MOST) {
            kept.forEach(all::add);
        }
        return all;
    }
}
