package net.filter;

/** Limits a stream of packets to a rate in bytes, with bursts up to a capacity. */
public final class TokenBucket {
    private final int bytesPerMilli;
    private final long capacity;
    private long tokens;
    private long lastRefill;

    public TokenBucket(int bytesPerMilli, long capacity) {
        this.bytesPerMilli = bytesPerMilli;
        this.capacity = capacity;
        this.tokens = capacity;
    }

    public boolean admit(int bytes, long now) {
        long earned = (now - lastRefill) * bytesPerMilli;
        lastRefill = now;
        tokens = Math.min(capacity, tokens + earned);
        if (tokens < bytes) {
            return false;
        }
        tokens -= bytes;
        return true;
    }

    /** The most that the rate alone lets through in some time. */
    public long allowance(int millis) {
        return (long) bytesPerMilli * millis;
    }
}
