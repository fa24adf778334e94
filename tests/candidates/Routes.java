import java.util.HashMap;
import java.util.Map;

class Routes {
    private final Map<String, Integer> ports = new HashMap<>();
    private int changes;

    static String normal(String host) {
        return host.trim().toLowerCase();
    }

    void add(String host, int port) {
        if (host.isEmpty()) {
            throw new IllegalArgumentException("no host");
        }
        ports.put(normal(host), port);
        changes += host.length();
    }

    void replace(String host, int number) {
        ports.put(host, number); // ? donors
    }

    boolean isLocal(String name) {
        return name.startsWith("lo"); // ? logic
    }
}
