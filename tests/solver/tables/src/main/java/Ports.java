import java.util.HashMap;
import java.util.Map;

class Ports {
    static final Map<String, Integer> DEFAULTS = new HashMap<>();
    static int lookups;

    static {
        DEFAULTS.put("dns", 53);
    }

    static int weight(int n) {
        lookups++;
        int base = Sizes.spare > 0 ? Squares.TABLE[n] : 0;
        return base - 1;
    }

    static boolean isOpen(java.util.Properties settings) {
        return Key.PORT.isFor(settings.getProperty("scope"));
    }

    static double share(int used) {
        lookups += 2;
        return used / 10;
    }
}
