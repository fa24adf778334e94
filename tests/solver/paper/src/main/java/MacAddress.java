@interface Network {
}

@Network
public final class MacAddress {
    public static final MacAddress NONE = new MacAddress(0);

    private final long value;

    private MacAddress(long value) {
        this.value = value;
    }

    public static MacAddress of(long value) {
        return new MacAddress(value & 0xffffffffffffL);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof MacAddress && value == ((MacAddress) other).value;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(value);
    }
}
