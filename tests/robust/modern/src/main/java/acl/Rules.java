package acl;

import module java.base;

/** Written in Java 25. */
public final class Rules {
    public sealed interface Rule {}

    public record Range(int low, int high, String note) implements Rule {}

    public record Listed(List<Integer> ports) implements Rule {}

    static class Base {
        Base(int size) {}
    }

    private static final class Table extends Base {
        final List<Rule> rules;

        Table(Rule... given) {
            int size = given.length;
            rules = List.of(given);
            super(size);
        }
    }

    public static boolean admit(int port, Rule... rules) {
        return new Table(rules).rules.stream().anyMatch(rule -> admits(rule, port));
    }

    private static boolean admits(Rule rule, int port) {
        switch (rule) {
            case Range(int low, var high, _) when low <= high -> {
                return port >= low && port < high;
            }
            case Listed(var ports) -> {
                return ports.contains(port);
            }
            case Range _ -> {
                return false;
            }
        }
    }
}
