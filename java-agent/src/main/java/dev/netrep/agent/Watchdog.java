package dev.netrep.agent;

import dev.netrep.runtime.Hole;
import dev.netrep.runtime.Probe;
import java.lang.management.ManagementFactory;

/** Ends a test that blocks, which the step budget cannot see; failing that, ends the worker. */
final class Watchdog extends Thread {
    private static final long TICK_MILLIS = 50;
    private static final long GRACE_MILLIS = 1500;
    private static final long EXTENSION_MILLIS = 500;
    private static final long WARM_UP_NANOS = 5_000_000_000L;
    private static final int STUCK_STATUS = 124;

    private final Deadlock deadlock = new Deadlock();
    private Thread watched;
    private long millisLeft;
    private boolean fired;
    /** The watched thread's processor time when its time last ran out; negative before that. */
    private long cpuNanos;
    private long spareNanos = WARM_UP_NANOS;

    Watchdog() {
        super("netrep-watchdog");
        setDaemon(true);
    }

    synchronized void watch(long millis) {
        watched = Thread.currentThread();
        millisLeft = millis;
        fired = false;
        cpuNanos = -1;
    }

    /** Stops watching, and returns whether the time had run out. */
    synchronized boolean release() {
        watched = null;
        Thread.interrupted();
        return fired;
    }

    @Override
    public void run() {
        while (true) {
            long visits = Hole.visits();
            try {
                Thread.sleep(TICK_MILLIS);
            } catch (InterruptedException e) {
                continue;
            }
            // Time spent serving holes is ours, not the test's.
            if (visits == Hole.visits()) {
                tick();
            }
        }
    }

    /**
     * A test that is still computing, in a cold JVM or on a busy machine, does not block. Each JVM
     * has some processor time to spare for that, so that the load cannot decide a candidate.
     */
    private boolean isWarmingUp() {
        long before = cpuNanos;
        cpuNanos = ManagementFactory.getThreadMXBean().getThreadCpuTime(watched.getId());
        if (before < 0) {
            return cpuNanos >= 0 && spareNanos > 0 && watched.getState() == State.RUNNABLE;
        }
        spareNanos -= cpuNanos - before;
        return cpuNanos > before && spareNanos > 0;
    }

    private synchronized void tick() {
        millisLeft -= TICK_MILLIS;
        if (watched == null) {
            return;
        }
        if (!fired && deadlock.holds(watched)) {
            millisLeft = 0;
        } else if (millisLeft > 0) {
            return;
        } else if (!fired && isWarmingUp()) {
            millisLeft = EXTENSION_MILLIS;
            return;
        }
        if (millisLeft < -GRACE_MILLIS) {
            Runtime.getRuntime().halt(STUCK_STATUS);
        }
        fired = true;
        Probe.drain();
        watched.interrupt();
    }
}
