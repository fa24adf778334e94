package net.address;

/** A block of IPv4 addresses that share a prefix. */
public final class Cidr {
    private static final int ADDRESS_BITS = 32;

    private final int network;
    private final int prefixLength;

    public Cidr(Ipv4Address address, int prefixLength) {
        if (prefixLength < 0 || prefixLength > ADDRESS_BITS) {
            throw new IllegalArgumentException("bad prefix length: " + prefixLength);
        }
        this.prefixLength = prefixLength;
        this.network = address.bits() & mask();
    }

    public static Cidr parse(String text) {
        int slash = text.indexOf('/');
        Ipv4Address address = Ipv4Address.parse(text.substring(0, slash));
        return new Cidr(address, Integer.parseInt(text.substring(slash + 1)));
    }

    public int prefixLength() {
        return prefixLength;
    }

    public int mask() {
        if (prefixLength == 0) {
            return 0;
        }
        return -1 << (ADDRESS_BITS - prefixLength);
    }

    public Ipv4Address first() {
        return new Ipv4Address(network);
    }

    public Ipv4Address last() {
        return new Ipv4Address(network | ~mask());
    }

    public long size() {
        return 1L << (ADDRESS_BITS - prefixLength);
    }

    public boolean contains(Ipv4Address address) {
        return (address.bits() & mask()) == network;
    }

    public boolean overlaps(Cidr other) {
        return contains(other.first()) || other.contains(first());
    }

    @Override
    public String toString() {
        return first() + "/" + prefixLength;
    }
}
