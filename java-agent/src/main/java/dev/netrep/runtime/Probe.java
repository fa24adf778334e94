package dev.netrep.runtime;

import java.util.function.Consumer;
import java.util.function.IntConsumer;

/**
 * What instrumented code calls. The counters are not synchronized: a lost update between threads
 * blurs a budget or an order, and never loses a covered line.
 */
public final class Probe {
    /** Lines beyond this many are not recorded. */
    public static final int MAX_LINES = 1 << 21;

    private static final long INITIALIZER_STEPS = 20_000_000;
    private static final Runaway OUT_OF_STEPS = new Runaway("the test did not end", false);

    private static long[] lastHit = new long[0];
    private static boolean[] inInitializer = new boolean[0];
    private static long clock;
    private static long spanStart = -1;
    private static IntConsumer onFirstHit;
    private static long bodyStart;
    private static long fuel = Long.MAX_VALUE;
    /** The visits to holes when the steps ran out. */
    private static long visitsWithFuel;
    private static long testLines;
    private static int initializerDepth;
    private static volatile boolean starved;
    private static volatile String exit;
    private static volatile Runnable onAssertion;
    private static Runnable onInitializing;
    private static Consumer<String> onInitialized;

    private Probe() {
    }

    /** Called on entry to a method and on each backward jump. */
    public static void step() {
        if (--fuel < 0) {
            runOut();
        }
    }

    private static void runOut() {
        if (fuel == -1) {
            visitsWithFuel = Hole.visits();
        }
        // An error in a static initializer would poison its class for good, so it gets more rope. Not so a
        // candidate's loop there, which would take minutes through its hole, and whose classes are dropped anyway.
        if (initializerDepth > 0 && fuel > -INITIALIZER_STEPS && Hole.visits() == visitsWithFuel) {
            return;
        }
        if (Speculation.isRunning()) {
            Speculation.refuse();
            return;
        }
        starved = true;
        throw OUT_OF_STEPS;
    }

    public static boolean inInitializer() {
        return initializerDepth > 0;
    }

    static long swapFuel(long steps) {
        long before = fuel;
        fuel = steps;
        return before;
    }

    public static void line(int id) {
        boolean isFirst = lastHit[id] <= spanStart;
        lastHit[id] = ++clock;
        if (initializerDepth > 0) {
            inInitializer[id] = true;
        }
        if (isFirst) {
            onFirstHit.accept(id);
        }
    }

    /** From now on, tells of each line when it first runs. Returns the clock. */
    public static long beginSpan(IntConsumer firstHit) {
        onFirstHit = firstHit;
        spanStart = clock;
        return spanStart;
    }

    public static void testLine() {
        testLines++;
    }

    public static void enterTestMethod() {
        if (bodyStart == 0) {
            bodyStart = ++clock;
        }
    }

    /** Called when an assertion of a test's own method has passed. */
    public static void asserted() {
        Runnable listener = onAssertion;
        if (listener != null) {
            listener.run();
        }
    }

    /** {@code listener} may be null. */
    public static void onAssertion(Runnable listener) {
        onAssertion = listener;
    }

    public static void enterInitializer() {
        if (initializerDepth++ == 0) {
            onInitializing.run();
        }
    }

    public static void leaveInitializer(String className) {
        leaveInitializer();
        onInitialized.accept(className);
    }

    public static void leaveInitializer() {
        initializerDepth = Math.max(0, initializerDepth - 1);
    }

    /** Stands in for {@code System.exit}. */
    public static void exit(int status) {
        exit = "the test ended the JVM with status " + status;
        throw new Runaway(exit, true);
    }

    /** Stands in for {@code Runtime.exit} and {@code Runtime.halt}. */
    public static void exit(Runtime runtime, int status) {
        exit(status);
    }

    public static void install(Runnable initializing, Consumer<String> initialized) {
        onInitializing = initializing;
        onInitialized = initialized;
    }

    /** Must precede the first class with line probes. */
    public static void allocateLines() {
        if (lastHit.length == 0) {
            lastHit = new long[MAX_LINES];
            inInitializer = new boolean[MAX_LINES];
        }
    }

    public static void begin(long steps) {
        fuel = steps;
        starved = false;
        exit = null;
        testLines = 0;
        bodyStart = 0;
    }

    public static long fuel() {
        return fuel;
    }

    /** Sets the remaining steps, and returns whether they had run out since the last refuel. */
    public static boolean refuel(long steps) {
        boolean wasStarved = starved;
        fuel = steps;
        starved = false;
        return wasStarved;
    }

    public static void drain() {
        fuel = -INITIALIZER_STEPS;
    }

    public static boolean starved() {
        return starved;
    }

    public static String exitMessage() {
        return exit;
    }

    public static long testLines() {
        return testLines;
    }

    public static long clock() {
        return clock;
    }

    public static long bodyStart() {
        return bodyStart;
    }

    public static long lastHit(int id) {
        return lastHit[id];
    }

    public static boolean ranInInitializer(int id) {
        return inInitializer[id];
    }

    /** Whether a static initializer has thrown since the last call, which poisons its class. */
    public static boolean takeFailedInitializer() {
        boolean failed = initializerDepth > 0;
        initializerDepth = 0;
        return failed;
    }
}
