package dev.netrep.models;

/** The checks of ranges, without the formatting of their messages. */
@Model(of = "java.util.Objects", essential = true)
final class Ranges {
    private Ranges() {
    }

    static int checkIndex(int index, int length) {
        return checkFromIndexSize(index, 1, length);
    }

    static int checkFromToIndex(int from, int to, int length) {
        if (from < 0 || from > to || to > length) {
            throw new IndexOutOfBoundsException();
        }
        return from;
    }

    static int checkFromIndexSize(int from, int size, int length) {
        if (from < 0 || size < 0 || length < 0 || size > length - from) {
            throw new IndexOutOfBoundsException();
        }
        return from;
    }
}
