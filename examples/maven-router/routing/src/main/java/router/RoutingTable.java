package router;

import java.util.LinkedHashMap;
import java.util.Map;

/** Picks the port of the longest prefix that holds an address. */
public final class RoutingTable {
    private final Map<Subnet, String> ports = new LinkedHashMap<>();

    public void add(Subnet subnet, String port) {
        ports.put(subnet, port);
    }

    public String portFor(String destination) {
        int address = Subnet.address(destination);
        Subnet best = null;
        for (Subnet subnet : ports.keySet()) {
            if (subnet.contains(address) && (best == null || subnet.isNarrowerThan(best))) {
                best = subnet;
            }
        }
        return ports.get(best);
    }
}
