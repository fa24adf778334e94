package leases;

public final class Ranges {
    public static Range upTo(int last) {
        return new Range(10, last);
    }
}
