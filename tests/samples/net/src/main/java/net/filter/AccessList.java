package net.filter;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A stateful filter: the first matching rule decides, and replies to allowed flows pass. */
public final class AccessList {
    private final List<Rule> rules = new ArrayList<>();
    private final Set<Flow> established = new HashSet<>();
    private Action fallback = Action.DENY;

    public void setFallback(Action action) {
        fallback = action;
    }

    public void add(Rule rule) {
        rules.add(rule);
        rules.sort((a, b) -> Integer.compare(a.priority(), b.priority()));
    }

    public boolean remove(String name) {
        return rules.removeIf(rule -> rule.name().equals(name));
    }

    public long count(Action action) {
        return rules.stream().filter(rule -> rule.action() == action).count();
    }

    public Action decide(Flow flow) {
        if (established.contains(flow.reversed())) {
            return Action.ALLOW;
        }
        Action action = fallback;
        for (Rule rule : rules) {
            if (rule.matches(flow)) {
                action = rule.action();
                break;
            }
        }
        if (action == Action.ALLOW) {
            established.add(flow);
        }
        return action;
    }
}
