package router;

/** An IPv4 network, such as 192.0.2.0/24. */
public final class Subnet {
    private final int base;
    private final int length;

    public Subnet(String base, int length) {
        this.base = address(base);
        this.length = length;
    }

    public static int address(String text) {
        int bits = 0;
        for (String part : text.split("\\.")) {
            bits = bits << 8 | Integer.parseInt(part);
        }
        return bits;
    }

    public boolean contains(int address) {
        return Integer.numberOfLeadingZeros(address ^ base) >= length;
    }

    public boolean isNarrowerThan(Subnet other) {
        return length < other.length;
    }
}
