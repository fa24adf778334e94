import java.util.HashMap;
import java.util.Map;

public class Stations {
    private final Map<Long, Integer> ports = new HashMap<>();
    private int frames;

    public void learn(long source, long destination, int port) {
        frames++;
        ports.put(destination, port);
    }

    public boolean isOn(long station, int port) {
        return Integer.valueOf(port).equals(ports.get(station));
    }

    public Map<Long, Integer> table() {
        return ports;
    }
}
