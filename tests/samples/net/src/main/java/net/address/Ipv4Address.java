package net.address;

/** An IPv4 address, held in network order in an int. */
public record Ipv4Address(int bits) implements Comparable<Ipv4Address> {
    public static Ipv4Address parse(String text) {
        String[] parts = text.split("\\.");
        if (parts.length != 4) {
            throw new IllegalArgumentException("not a dotted quad: " + text);
        }
        int bits = 0;
        for (String part : parts) {
            int octet = Integer.parseInt(part);
            if (octet < 0 || octet > 255) {
                throw new IllegalArgumentException("octet out of range: " + text);
            }
            bits = (bits << 8) | octet;
        }
        return new Ipv4Address(bits);
    }

    /** The octet at an index from 0, the most significant, to 3. */
    public int octet(int index) {
        return (bits >>> (24 - 8 * index)) & 0xff;
    }

    public Ipv4Address plus(int offset) {
        return new Ipv4Address(bits + offset);
    }

    public boolean isLinkLocal() {
        return (bits >>> 16) == 0xa9fe;
    }

    @Override
    public int compareTo(Ipv4Address other) {
        return Integer.compareUnsigned(bits, other.bits);
    }

    @Override
    public String toString() {
        return octet(0) + "." + octet(1) + "." + octet(2) + "." + octet(3);
    }
}
