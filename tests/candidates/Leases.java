import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

class Leases {
    private static final int IDLE = 0;
    private static final int BOUND = 1;
    private static final int RETRIES = 3;

    static class Lease {
        String host;
        int start;
        int end;
        int startOfOffer;

        String getHost() {
            return host;
        }

        boolean hasHost() {
            return host != null && !host.isEmpty();
        }
    }

    private Map<String, Lease> cachedTable;
    private int lifetime;
    private int state;

    Leases(int lifetime) {
        this.lifetime = lifetime; // ? accessors | awaited java.lang.IllegalArgumentException
        state = IDLE; // ? constants
    }

    void setLifetime(int seconds) {
        if (seconds <= 0) {
            throw new IllegalArgumentException("lifetime");
        }
        lifetime = seconds;
    }

    Map<String, Lease> table() {
        if (cachedTable == null) {
            cachedTable = new HashMap<>();
        }
        return cachedTable;
    }

    boolean isBound(String address) {
        return state == BOUND && cachedTable.containsKey(address); // ? accessors | thrown java.lang.NullPointerException
    }

    static boolean isNamed(Lease lease) {
        return lease.getHost() != null; // ? accessors
    }

    static boolean isOlder(Lease a, Lease b) {
        return a.start < b.start; // ? callees
    }

    static boolean isSame(Lease a, Lease b) {
        return a.equals(b); // ? equality
    }

    static boolean isOutside(int time, int start, int end) {
        return time < start || time < start; // ? names
    }

    void expire(List<Lease> leases, int now) {
        for (Lease lease : leases) { // ? loops | thrown java.util.ConcurrentModificationException
            if (lease.end < now) {
                leases.remove(lease);
            }
        }
        for (Iterator<String> addresses = table().keySet().iterator(); addresses.hasNext();) {
            table().remove(addresses.next()); // ? loops | thrown java.util.ConcurrentModificationException
        }
    }

    static double load(double[] shares, int[] counts, int from, int length) {
        int total = 0; // ? declarations
        for (int i = 0; i < shares.length; i++) { // ? loops
            total += shares[i];
        }
        int squares = 0; // ? declarations
        for (int i = from; i < from + length; i++) {
            int count = counts[i];
            squares += count * count;
        }
        return total / Math.sqrt(squares);
    }

    void renew(boolean isShort, int seconds) {
        if (isShort) {
            lifetime = 60;
        }
        lifetime = seconds; // ? order
    }

    static boolean isLocal(String name, int from, int to) {
        return name.substring(from, to).equals("local"); // ? logic | thrown java.lang.StringIndexOutOfBoundsException
    }
}
