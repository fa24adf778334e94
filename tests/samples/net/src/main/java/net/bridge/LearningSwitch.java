package net.bridge;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.address.MacAddress;

/** An Ethernet switch that learns where stations are, and forgets silent ones. */
public final class LearningSwitch {
    public static final long AGING_MILLIS = 300_000;

    private record Station(int port, long lastSeen) {
    }

    private final int portCount;
    private final Map<MacAddress, Station> stations = new HashMap<>();

    public LearningSwitch(int portCount) {
        this.portCount = portCount;
    }

    /** The ports, numbered from 1, on which a frame leaves. */
    public List<Integer> forward(MacAddress source, MacAddress destination, int inPort, long now) {
        if (!source.isMulticast()) {
            stations.put(source, new Station(inPort, now));
        }
        Station known = stations.get(destination);
        if (known == null) {
            return flood(inPort);
        }
        return known.port() == inPort ? List.of() : List.of(known.port());
    }

    private List<Integer> flood(int inPort) {
        List<Integer> ports = new ArrayList<>();
        for (int port = 1; port <= portCount; port++) {
            if (port != inPort) {
                ports.add(port);
            }
        }
        return ports;
    }

    public void expire(long now) {
        stations.values().removeIf(station -> now - station.lastSeen() > AGING_MILLIS);
    }

    public int stationCount() {
        return stations.size();
    }
}
