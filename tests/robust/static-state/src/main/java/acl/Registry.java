package acl;

import java.util.HashMap;
import java.util.Map;

public class Registry {
    private static final Map<String, Integer> IDS = new HashMap<>();
    private static int next = 1;

    public static int idOf(String name) {
        if (!IDS.containsKey(name)) {
            IDS.put(name, next);
            next = next - 1;
        }
        return IDS.get(name);
    }
}
