package dev.netrep.junit;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a filter on JUnit 4 categories, written as Surefire's groups or as the Platform's tag expressions. */
final class Categories {
    private static final Pattern TOKEN = Pattern.compile("any\\(\\)|none\\(\\)|&&?|\\|\\|?|[!()]|[^\\s&|!()]+");

    private final Deque<String> tokens = new ArrayDeque<>();

    private Categories(String expression) {
        for (Matcher token = TOKEN.matcher(expression); token.find();) {
            tokens.add(token.group());
        }
    }

    /** Whether any of the expressions holds for a test with these categories, given by their binary names. */
    static Predicate<Set<String>> anyOf(List<String> expressions) {
        return expressions.stream().map(text -> new Categories(text).either()).reduce(names -> false, Predicate::or);
    }

    private Predicate<Set<String>> either() {
        Predicate<Set<String>> left = both();
        return take("|", "||", "or") ? left.or(either()) : left;
    }

    private Predicate<Set<String>> both() {
        Predicate<Set<String>> left = operand();
        return take("&", "&&", "and") ? left.and(both()) : left;
    }

    private Predicate<Set<String>> operand() {
        if (take("!", "not")) {
            return operand().negate();
        }
        if (take("(")) {
            Predicate<Set<String>> inner = either();
            take(")");
            return inner;
        }
        String word = tokens.isEmpty() ? "" : tokens.poll().replaceFirst("\\.class$", "");
        if ("any()".equals(word) || "none()".equals(word)) {
            return names -> names.isEmpty() == "none()".equals(word);
        }
        return names -> names.stream()
                .anyMatch(name -> name.equals(word) || name.endsWith('.' + word) || name.endsWith('$' + word));
    }

    private boolean take(String... spellings) {
        for (String spelling : spellings) {
            if (spelling.equalsIgnoreCase(tokens.peek())) {
                tokens.poll();
                return true;
            }
        }
        return false;
    }
}
