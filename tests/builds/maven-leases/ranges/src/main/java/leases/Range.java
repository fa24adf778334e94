package leases;

public final class Range {
    public final int first;
    public final int last;

    public Range(int first, int last) {
        this.first = first;
        this.last = last;
    }

    public boolean has(int host) {
        return host >= first && host <= last;
    }
}
