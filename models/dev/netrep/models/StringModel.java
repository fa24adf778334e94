package dev.netrep.models;

/** A string is a number for its text. The JVM computes with known texts; this adds the callback. */
@Model(of = "java.lang.String", essential = true)
final class StringModel {
    private StringModel() {
    }

    static String valueOf(Object value) {
        if (value instanceof String text) {
            return text;
        }
        return value == null ? "null" : value.toString();
    }
}
