package leases;

import java.util.List;

public final class Pool {
    /** A raw type, which the build would refuse if it showed warnings. */
    static final List NONE = List.of();

    public static int size(Range range) {
        return range.last - range.first + 1;
    }
}
