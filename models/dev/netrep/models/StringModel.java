package dev.netrep.models;

/** A string is a number for its text. The JVM computes with known texts; this adds what it cannot be asked. */
@Model(of = "java.lang.String", essential = true)
final class StringModel {
    private StringModel() {
    }

    void getChars(int start, int end, char[] units, int at) {
        String text = (String) (Object) this;
        if (start < 0 || start > end || end > text.length() || at < 0 || at > units.length - (end - start)) {
            throw new StringIndexOutOfBoundsException();
        }
        for (int i = start; i < end; i++) {
            units[at + i - start] = text.charAt(i);
        }
    }

    static String valueOf(Object value) {
        if (value instanceof String text) {
            return text;
        }
        return value == null ? "null" : value.toString();
    }
}
