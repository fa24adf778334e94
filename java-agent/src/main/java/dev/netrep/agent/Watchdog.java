package dev.netrep.agent;

import dev.netrep.runtime.Hole;
import dev.netrep.runtime.Probe;

/** Ends a test that blocks, which the step budget cannot see; failing that, ends the worker. */
final class Watchdog extends Thread {
    private static final long TICK_MILLIS = 50;
    private static final long GRACE_MILLIS = 1500;
    private static final int STUCK_STATUS = 124;

    private Thread watched;
    private long millisLeft;
    private boolean fired;

    Watchdog() {
        super("netrep-watchdog");
        setDaemon(true);
    }

    synchronized void watch(long millis) {
        watched = Thread.currentThread();
        millisLeft = millis;
        fired = false;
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

    private synchronized void tick() {
        millisLeft -= TICK_MILLIS;
        if (watched == null || millisLeft > 0) {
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
