package net.packet;

/** The ports and the length of a UDP datagram. */
public record UdpHeader(int sourcePort, int destinationPort, int length) {
    public static UdpHeader parse(byte[] data) {
        return new UdpHeader(readShort(data, 0), readShort(data, 2), readShort(data, 4));
    }

    private static int readShort(byte[] data, int offset) {
        int first = data[offset] & 0xff;
        int second = data[offset + 1] & 0xff;
        return (first << 8) | second;
    }

    /** Whether it goes to the port of VXLAN tunnels. */
    public boolean isTunnel() {
        return destinationPort == 4789;
    }
}
