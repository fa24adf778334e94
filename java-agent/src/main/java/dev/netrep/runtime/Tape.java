package dev.netrep.runtime;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * What one test's thread did in the project's code: each call, each result and each value read.
 * The solver replays it. Code that is instrumented for the tape calls the static methods.
 * Of a long class initializer it keeps only which methods ran.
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
    private static final int UNSEEN = 8;

    private static final int MAX_EVENTS = 300_000;
    private static final int MAX_EVENTS_OF_INITIALIZER = 20_000;
    private static final int FIRST_CAPACITY = 4096;
    private static final int KIND_BITS = 8;
    private static final Runaway FULL = new Runaway("the tape is full", false);

    private static volatile Tape current;

    private final Map<Object, Integer> numbers = new IdentityHashMap<>();
    private final List<Object> objects = new ArrayList<>();
    /** The class initializers that are running, innermost first. */
    private final Deque<Initializer> initializers = new ArrayDeque<>();
    /** The methods that have run in the innermost initializer, once it is left off the tape. */
    private BitSet unseen;
    private long[] events = new long[FIRST_CAPACITY];
    private int size;
    private int depth;
    private boolean full;
    private volatile Thread thread = Thread.currentThread();
    private volatile boolean concurrent;

    private static final class Initializer {
        private final int method;
        /** The size of the tape when the method had been entered. */
        private final int start;

        Initializer(int method, int start) {
            this.method = method;
            this.start = start;
        }
    }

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
        boolean leaves = kind == THROW || kind == EXIT;
        if (kind == ENTER) {
            tape.depth++;
        } else if (leaves) {
            tape.depth--;
        }
        Initializer running = tape.initializers.peek();
        if (running != null && leaves && tag == running.method) {
            tape.endInitializer();
        } else if (running != null && tape.size - running.start > 2 * MAX_EVENTS_OF_INITIALIZER) {
            tape.leaveOut(running);
        }
        if (tape.unseen == null) {
            tape.append(kind, tag, value);
        } else if (kind == ENTER) {
            tape.unseen.set(tag);
        }
    }

    private void append(int kind, int tag, long value) {
        if (size == 2 * MAX_EVENTS) {
            full = true;
            Probe.drain();
            throw FULL;
        }
        if (size == events.length) {
            events = Arrays.copyOf(events, 2 * size);
        }
        events[size++] = (long) tag << KIND_BITS | kind;
        events[size++] = value;
    }

    /** Takes an initializer's events back, and records no more until it ends. */
    private void leaveOut(Initializer initializer) {
        unseen = new BitSet();
        unseen.set(initializer.method);
        for (int at = initializer.start; at < size; at += 2) {
            int kind = (byte) events[at];
            if (kind == ENTER || kind == UNSEEN) {
                unseen.set((int) (events[at] >> KIND_BITS));
            }
        }
        size = initializer.start;
    }

    private void endInitializer() {
        initializers.pop();
        if (unseen != null) {
            unseen.stream().forEach(method -> append(UNSEEN, method, 0));
            unseen = null;
        }
    }

    private static long bits(Object object) {
        Tape tape = own();
        return tape == null || tape.unseen != null ? 0 : tape.number(object);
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

    /** Follows {@link #enter}. An initializer that is {@code bare} reports nothing but its end. */
    public static void initializer(int method, boolean bare) {
        Tape tape = own();
        if (tape != null && tape.unseen == null) {
            tape.initializers.push(new Initializer(method, tape.size));
            if (bare) {
                tape.leaveOut(tape.initializers.peek());
            }
        }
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
