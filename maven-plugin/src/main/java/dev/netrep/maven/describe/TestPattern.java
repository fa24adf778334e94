package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;
import static dev.netrep.plugin.Backports.replaceAll;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** One pattern in the syntax of Surefire's includes, excludes and {@code -Dtest}. */
final class TestPattern {
    private static final String REGEX_START = "%regex[";

    final boolean negated;
    /** Globs on method names; none when the pattern means the whole class. */
    final List<String> methods;
    private final Pattern classFile;

    private TestPattern(String text) {
        negated = text.startsWith("!");
        String body = text.substring(negated ? 1 : 0).trim();
        boolean isRegex = body.startsWith(REGEX_START) && body.endsWith("]");
        String[] parts = (isRegex ? body.substring(REGEX_START.length(), body.length() - 1) : body).split("#", 2);
        classFile = Pattern.compile(isRegex ? parts[0] : globToRegex(parts[0]));
        methods = parts.length == 1 ? listOf()
                : listOf(parts[1].replace(".*", "*").replace('?', '*').split(isRegex ? "\\|" : "\\+"));
    }

    static List<TestPattern> parse(List<String> lines) {
        List<TestPattern> patterns = new ArrayList<>();
        for (String line : lines) {
            for (String text : line.split(",")) {
                if (!text.trim().isEmpty()) {
                    patterns.add(new TestPattern(text.trim()));
                }
            }
        }
        return patterns;
    }

    boolean matches(String className) {
        return classFile.matcher(className.replace('.', '/') + ".class").matches();
    }

    /** The tests that this pattern names in a class that it matches, in the syntax of {@code --test}. */
    List<String> testsIn(String className) {
        List<String> tests = new ArrayList<>();
        methods.forEach(method -> tests.add(className + "#" + method));
        return tests.isEmpty() ? listOf(className) : tests;
    }

    private static String globToRegex(String glob) {
        String path = glob.isEmpty() ? "*" : glob.replaceFirst("\\.(java|class)$", "").replace('.', '/');
        // "Name.*" can mean any extension, as well as any class in a package.
        String alternative = glob.endsWith(".*") ? "|" + pathToRegex(path.substring(0, path.length() - 2)) : "";
        return "(.*/)?(" + pathToRegex(path) + alternative + ")\\.class";
    }

    private static String pathToRegex(String path) {
        return replaceAll(Pattern.compile("\\*\\*/|\\*\\*|[^\\w/]").matcher(path), found -> {
            switch (found.group()) {
                case "**/":
                    return "(.*/)?";
                case "**":
                    return ".*";
                case "*":
                    return "[^/]*";
                case "?":
                    return "[^/]";
                default:
                    return "\\\\Q$0\\\\E";
            }
        });
    }
}
