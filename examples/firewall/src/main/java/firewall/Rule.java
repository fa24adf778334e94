package firewall;

/** Allows or denies the packets from one host to one port. */
public final class Rule {
    public static final int ANY_PORT = -1;

    private final MacAddress source;
    private final int port;
    private final boolean allow;

    public Rule(MacAddress source, int port, boolean allow) {
        this.source = source;
        this.port = port;
        this.allow = allow;
    }

    public boolean matches(Packet packet) {
        if (source != packet.source) {
            return false;
        }
        return port == ANY_PORT || port == packet.port;
    }

    public boolean allows() {
        return allow;
    }
}
