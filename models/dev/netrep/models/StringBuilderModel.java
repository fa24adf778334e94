package dev.netrep.models;

/** A builder is the string that it has built so far. */
@Model(of = {"java.lang.StringBuilder", "java.lang.StringBuffer"}, replaces = true, essential = true)
final class StringBuilderModel {
    private String text = "";

    StringBuilderModel() {
    }

    StringBuilderModel(int capacity) {
        if (capacity < 0) {
            throw new NegativeArraySizeException();
        }
    }

    StringBuilderModel(String start) {
        text = text.concat(start);
    }

    Object append(Object value) {
        text = text.concat(String.valueOf(value));
        return this;
    }

    Object append(char[] units) {
        return append(units, 0, units.length);
    }

    Object append(char[] units, int start, int count) {
        if (start < 0 || count < 0 || start > units.length - count) {
            throw new IndexOutOfBoundsException();
        }
        for (int i = start; i < start + count; i++) {
            append(units[i]);
        }
        return this;
    }

    Object append(CharSequence units, int start, int end) {
        String whole = String.valueOf(units);
        if (start < 0 || start > end || end > whole.length()) {
            throw new IndexOutOfBoundsException();
        }
        text = text.concat(whole.substring(start, end));
        return this;
    }

    Object append(boolean value) {
        text = text.concat(String.valueOf(value));
        return this;
    }

    Object append(char value) {
        text = text.concat(String.valueOf(value));
        return this;
    }

    Object append(int value) {
        text = text.concat(String.valueOf(value));
        return this;
    }

    Object append(long value) {
        text = text.concat(String.valueOf(value));
        return this;
    }

    Object append(float value) {
        text = text.concat(String.valueOf(value));
        return this;
    }

    Object append(double value) {
        text = text.concat(String.valueOf(value));
        return this;
    }

    int length() {
        return text.length();
    }

    boolean isEmpty() {
        return text.isEmpty();
    }

    char charAt(int index) {
        return text.charAt(index);
    }

    String substring(int start, int end) {
        return text.substring(start, end);
    }

    String substring(int start) {
        return text.substring(start);
    }

    int indexOf(String part) {
        return text.indexOf(part);
    }

    Object deleteCharAt(int index) {
        text.charAt(index);
        text = text.substring(0, index).concat(text.substring(index + 1));
        return this;
    }

    void setLength(int length) {
        if (length > text.length()) {
            throw Solver.unsupported();
        }
        text = text.substring(0, length);
    }

    @Override
    public String toString() {
        return new String(text);
    }
}
