package net.tcp;

/** A time-out that doubles with each loss, up to a ceiling. */
public final class RetransmitTimer {
    public static final int INITIAL_MILLIS = 1_000;
    public static final int MAX_MILLIS = 60_000;

    private int timeout = INITIAL_MILLIS;
    private int losses;

    /** Returns how long to wait for the segment that is sent now. */
    public int lost() {
        losses++;
        timeout = Math.min(timeout * 2, MAX_MILLIS);
        return timeout;
    }

    public void acknowledged() {
        losses = 0;
        timeout = INITIAL_MILLIS;
    }

    public int timeout() {
        return timeout;
    }

    public int losses() {
        return losses;
    }
}
