package dev.netrep.agent;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Notices when a test and all the threads that tests have started wait for each other. */
final class Deadlock {
    /** A thread that has been woken looks asleep until it gets a processor. */
    private static final int LOOKS = 6;

    private final Set<Thread> systemThreads = new HashSet<>(threads());
    private long cpuNanos;
    private int looks;

    private static List<Thread> threads() {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] threads = new Thread[2 * root.activeCount()];
        return Arrays.asList(threads).subList(0, root.enumerate(threads));
    }

    private static boolean waitsWithoutEnd(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.WAITING || state == Thread.State.BLOCKED;
    }

    /** Takes one more look. A thread that sleeps, or waits for input, may yet release the others. */
    boolean holds(Thread test) {
        long before = cpuNanos;
        cpuNanos = waitsWithoutEnd(test) ? cpuNanosIfAllWait(test) : -1;
        looks = cpuNanos >= 0 && cpuNanos == before ? looks + 1 : 0;
        return looks >= LOOKS;
    }

    private long cpuNanosIfAllWait(Thread test) {
        long nanos = 0;
        for (Thread thread : threads()) {
            if (thread == test || thread != Thread.currentThread() && !systemThreads.contains(thread)) {
                if (!waitsWithoutEnd(thread)) {
                    return -1;
                }
                nanos += ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId());
            }
        }
        return nanos;
    }
}
