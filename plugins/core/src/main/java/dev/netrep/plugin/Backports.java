package dev.netrep.plugin;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;

/** What later JDKs have built in. The plugins run inside the build tool, which may be on Java 8. */
public final class Backports {
    private Backports() {
    }

    /** An unmodifiable list. */
    @SafeVarargs
    public static <T> List<T> listOf(T... items) {
        List<T> list = new ArrayList<>();
        for (T item : items) {
            list.add(item);
        }
        return Collections.unmodifiableList(list);
    }

    /** An unmodifiable set. */
    public static Set<String> setOf(String... items) {
        return Collections.unmodifiableSet(new LinkedHashSet<>(listOf(items)));
    }

    /** The value, unless it is null. */
    public static <T> T orElse(T value, T fallback) {
        return value == null ? fallback : value;
    }

    /** Replaces each match. The replacements are read as {@link Matcher#appendReplacement} reads them. */
    public static String replaceAll(Matcher matcher, Function<MatchResult, String> replacement) {
        StringBuffer text = new StringBuffer();
        while (matcher.find()) {
            matcher.appendReplacement(text, replacement.apply(matcher));
        }
        return matcher.appendTail(text).toString();
    }
}
