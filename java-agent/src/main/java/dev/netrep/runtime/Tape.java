package dev.netrep.runtime;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * What one test's thread did in the project's code: each call, each result and each value read.
 * The solver replays it. Code that is instrumented for the tape calls the static methods.
 */
public final class Tape {
    // The kinds of event, as in tape.rs.
    private static final int ENTER = 0;
    private static final int ARGUMENT = 1;
    private static final int READ = 2;
    private static final int CALL = 3;
    private static final int RESULT = 4;
    private static final int CATCH = 5;
    private static final int THROW = 6;
    private static final int EXIT = 7;

    private static final int MAX_EVENTS = 300_000;
    private static final int FIRST_CAPACITY = 4096;
    private static final int KIND_BITS = 8;
    private static final Runaway FULL = new Runaway("the tape is full", false);

    private static volatile Tape current;

    private final Map<Object, Integer> numbers = new IdentityHashMap<>();
    private final List<Object> objects = new ArrayList<>();
    private long[] events = new long[FIRST_CAPACITY];
    private int size;
    private int depth;
    private boolean full;
    private volatile Thread thread = Thread.currentThread();
    private volatile boolean concurrent;

    private Tape() {
        objects.add(null);
    }

    /** Records the calling thread until {@link #stop}. */
    public static Tape start() {
        current = new Tape();
        return current;
    }

    public static void stop() {
        current = null;
    }

    /** Two numbers for each event: its tag and kind, then its value. */
    public long[] events() {
        return Arrays.copyOf(events, size);
    }

    public boolean isFull() {
        return full;
    }

    /** Whether other threads ran the project's code too. */
    public boolean isConcurrent() {
        return concurrent;
    }

    /** Objects are numbered from 1 in the order in which they are met; null is 0. */
    public long number(Object object) {
        if (object == null) {
            return 0;
        }
        Integer number = numbers.get(object);
        if (number == null) {
            number = objects.size();
            objects.add(object);
            numbers.put(object, number);
        }
        return number;
    }

    public Object object(long number) {
        return objects.get((int) number);
    }

    private static Tape own() {
        Tape tape = current;
        return tape != null && tape.thread == Thread.currentThread() ? tape : null;
    }

    private static void add(int kind, int tag, long value) {
        Tape tape = own();
        if (tape == null || tape.full) {
            return;
        }
        if (tape.size == 2 * MAX_EVENTS) {
            tape.full = true;
            Probe.drain();
            throw FULL;
        }
        if (tape.size == tape.events.length) {
            tape.events = Arrays.copyOf(tape.events, 2 * tape.size);
        }
        tape.events[tape.size++] = (long) tag << KIND_BITS | kind;
        tape.events[tape.size++] = value;
        if (kind == ENTER) {
            tape.depth++;
        } else if (kind == THROW || kind == EXIT) {
            tape.depth--;
        }
    }

    private static long bits(Object object) {
        Tape tape = own();
        return tape == null ? 0 : tape.number(object);
    }

    /** A framework may move a test to another thread, which then takes the tape over. */
    public static void enter(int method, boolean inTestClass) {
        Tape tape = current;
        if (tape != null && tape.thread != Thread.currentThread()) {
            if (inTestClass && tape.depth == 0) {
                tape.thread = Thread.currentThread();
            } else {
                tape.concurrent = true;
            }
        }
        add(ENTER, method, 0);
    }

    public static void argument(long value) {
        add(ARGUMENT, 0, value);
    }

    public static void argument(Object value) {
        add(ARGUMENT, 0, bits(value));
    }

    public static void read(long value, int tag) {
        add(READ, tag, value);
    }

    public static void read(Object value, int tag) {
        add(READ, tag, bits(value));
    }

    public static void call(int tag) {
        add(CALL, tag, 0);
    }

    public static void result(long value) {
        add(RESULT, 0, value);
    }

    public static void result(Object value) {
        add(RESULT, 0, bits(value));
    }

    public static void caught(Object exception, int method) {
        add(CATCH, method, bits(exception));
    }

    public static void thrown(Object exception, int method) {
        add(THROW, method, bits(exception));
    }

    public static void exit(int method) {
        add(EXIT, method, 0);
    }
}
