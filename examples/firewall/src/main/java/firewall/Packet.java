package firewall;

/** The header fields that rules look at. */
public final class Packet {
    public final MacAddress source;
    public final int port;

    public Packet(MacAddress source, int port) {
        this.source = source;
        this.port = port;
    }
}
