package dev.netrep.runtime;

/** What a sketch calls: asks the worker which value or action a hole takes on this visit. */
public final class Hole {
    private static final boolean[] OPEN = new boolean[1 << 20];
    private static final ThreadLocal<Hole> ANSWER = ThreadLocal.withInitial(Hole::new);

    private static volatile long visits;

    private int action;
    // The worker writes these two through JNI.
    private long bits;
    private Object reference;

    private Hole() {
    }

    private static native int serve(int hole, Object[] variables, Hole answer);

    public static boolean on(int hole) {
        return OPEN[hole];
    }

    /** Returns false when the original code is to run. */
    public static boolean at(int hole, Object[] variables) {
        if (Speculation.isOnThisThread()) {
            if (Probe.inInitializer()) {
                return false;
            }
            Speculation.refuse();
        }
        visits++;
        Hole answer = ANSWER.get();
        int action = serve(hole, variables, answer);
        answer.action = action;
        return action != 0;
    }

    /** Whether the last visit on this thread chose the given action. */
    public static boolean is(int action) {
        return ANSWER.get().action == action;
    }

    public static boolean truth() {
        return ANSWER.get().bits != 0;
    }

    public static long integer() {
        return ANSWER.get().bits;
    }

    public static double real() {
        return Double.longBitsToDouble(ANSWER.get().bits);
    }

    public static Object object() {
        Hole answer = ANSWER.get();
        Object value = answer.reference;
        answer.reference = null;
        return value;
    }

    public static void open(int hole, boolean open) {
        OPEN[hole] = open;
    }

    public static long visits() {
        return visits;
    }
}
