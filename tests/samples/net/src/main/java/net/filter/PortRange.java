package net.filter;

/** The ports from low to high, both included. */
public final class PortRange {
    public static final int MAX_PORT = 65535;
    public static final PortRange ANY = new PortRange(0, MAX_PORT);

    private final int low;
    private final int high;

    public PortRange(int low, int high) {
        this.low = low;
        this.high = high;
    }

    public static PortRange single(int port) {
        return new PortRange(port, port);
    }

    public boolean contains(int port) {
        return port >= low && port <= high;
    }

    public int size() {
        return high - low + 1;
    }

    public int get(int index) {
        return low + index;
    }
}
