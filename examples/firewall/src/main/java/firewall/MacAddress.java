package firewall;

/** A 48-bit Ethernet address. */
public final class MacAddress {
    private final long bits;

    private MacAddress(long bits) {
        this.bits = bits;
    }

    /** Reads the usual form, such as {@code 02:00:00:00:00:0a}. */
    public static MacAddress parse(String text) {
        return new MacAddress(Long.parseLong(text.replace(":", ""), 16));
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof MacAddress && ((MacAddress) other).bits == bits;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(bits);
    }
}
