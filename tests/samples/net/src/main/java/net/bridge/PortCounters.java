package net.bridge;

/** The traffic of a port, or the sum over several. */
public final class PortCounters {
    private long receivedPackets;
    private long receivedBytes;
    private long sentPackets;
    private long sentBytes;

    public void received(int bytes) {
        receivedPackets++;
        receivedBytes += bytes;
    }

    public void sent(int bytes) {
        sentPackets++;
        sentBytes += bytes;
    }

    public void add(PortCounters other) {
        receivedPackets += other.receivedPackets;
        receivedBytes += other.receivedBytes;
        sentPackets += other.sentPackets;
        sentBytes += other.sentBytes;
    }

    /** Returns the bytes in both directions, and starts counting anew. */
    public long drain() {
        long total = receivedBytes + sentBytes;
        receivedPackets = 0;
        receivedBytes = 0;
        sentPackets = 0;
        sentBytes = 0;
        return total;
    }

    @Override
    public String toString() {
        return "rx " + receivedPackets + "/" + receivedBytes + " tx " + sentPackets + "/" + sentBytes;
    }
}
