package firewall;

import java.util.ArrayList;
import java.util.List;

/** The first rule that matches decides, and a packet that none matches is dropped. */
public final class Firewall {
    private final List<Rule> rules = new ArrayList<>();

    public void add(Rule rule) {
        rules.add(rule);
    }

    public boolean accepts(Packet packet) {
        for (Rule rule : rules) {
            if (rule.matches(packet)) {
                return rule.allows();
            }
        }
        return false;
    }
}
