package lan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Learns where hosts are, and floods the frames for those that it has not heard from. */
public final class Bridge {
    private final Map<Long, Integer> learned = new HashMap<>();
    private final int ports;

    public Bridge(int ports) {
        this.ports = ports;
    }

    /** The ports on which a frame goes out. */
    public List<Integer> forward(Frame frame, int arrival) {
        List<Integer> out = new ArrayList<>();
        if (!frame.isValid()) {
            return out;
        }
        learned.put(frame.source, arrival);
        Integer known = learned.get(frame.destination);
        for (int port = 0; port < ports; port++) {
            if (port != arrival && (known == null || known == port)) {
                out.add(port);
            }
        }
        return out;
    }
}
