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
