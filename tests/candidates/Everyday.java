import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

class Everyday {
    static final int HEADER_LENGTH = 20;
    static final int TRAILER_LENGTH = 4;

    enum State { OPEN, CLOSING, CLOSED }

    private final Map<String, Integer> ports = new HashMap<>();
    private final List<String> seen = new ArrayList<>();
    private State state = State.OPEN;
    private int srcPort;
    private int dstPort;

    boolean fits(int length, int limit) {
        return length + HEADER_LENGTH < limit; // ?
    }

    boolean isSame(String host, String other) {
        return host == other; // ?
    }

    int word(byte[] data, int offset) {
        return data[offset] << 8 | data[offset + 1]; // ?
    }

    void copy(Everyday from) {
        srcPort = from.srcPort;
        dstPort = from.srcPort; // ?
    }

    int portOf(String host) {
        int port = ports.get(host); // ? guards
        seen.add(host); // ? insertions
        return port;
    }

    int sum(int[] values) {
        int total = 0;
        for (int i = 1; i < values.length; i++) { // ?
            total = values[i]; // ?
        }
        return total;
    }

    void close(int reason) {
        switch (reason) {
            case 1:
                state = State.CLOSING; // ?
            default:
                seen.clear();
        }
    }
}
