package lan;

/** The addresses of an Ethernet frame. */
public final class Frame {
    private static final long GROUP_BIT = 1L << 40;

    public final long source;
    public final long destination;

    public Frame(long source, long destination) {
        this.source = source;
        this.destination = destination;
    }

    /** A group address names many hosts, so it cannot be the sender of a frame. */
    public boolean isValid() {
        return (destination & GROUP_BIT) == 0;
    }
}
