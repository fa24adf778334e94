package dev.netrep.plugin;

import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;

/** Prints JSON, so that the plugins bring no library into a user's build. */
final class Json {
    private Json() {
    }

    /** Maps, collections, numbers and null print as themselves, and all else as a string. */
    static String of(Object value) {
        if (value == null || value instanceof Integer) {
            return String.valueOf(value);
        }
        if (value instanceof Map) {
            return ((Map<?, ?>) value).entrySet().stream()
                    .map(entry -> of(entry.getKey()) + ": " + of(entry.getValue()))
                    .collect(Collectors.joining(",\n", "{", "}"));
        }
        if (value instanceof Collection) {
            return ((Collection<?>) value).stream().map(Json::of).collect(Collectors.joining(", ", "[", "]"));
        }
        StringBuilder text = new StringBuilder("\"");
        for (char c : value.toString().toCharArray()) {
            if (c == '"' || c == '\\') {
                text.append('\\').append(c);
            } else if (c < ' ') {
                text.append(String.format("\\u%04x", (int) c));
            } else {
                text.append(c);
            }
        }
        return text.append('"').toString();
    }
}
