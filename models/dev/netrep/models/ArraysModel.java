package dev.netrep.models;

/** The methods of {@code Arrays} whose real code needs reflection or raw memory. */
@Model(of = "java.util.Arrays", essential = true)
final class ArraysModel {
    private static final int PRIME = 31;

    private ArraysModel() {
    }

    static Object[] copyOf(Object[] original, int length) {
        Object[] copy = Solver.newArrayLike(original, length);
        System.arraycopy(original, 0, copy, 0, Math.min(original.length, length));
        return copy;
    }

    static Object[] copyOf(Object[] original, int length, Class<?> type) {
        if (type != Object[].class) {
            throw Solver.unsupported();
        }
        Object[] copy = new Object[length];
        System.arraycopy(original, 0, copy, 0, Math.min(original.length, length));
        return copy;
    }

    static int hashCode(byte[] array) {
        if (array == null) {
            return 0;
        }
        int hash = 1;
        for (byte element : array) {
            hash = PRIME * hash + element;
        }
        return hash;
    }

    static boolean equals(byte[] a, byte[] b) {
        if (a == null || b == null || a.length != b.length) {
            return a == b;
        }
        boolean same = true;
        for (int i = 0; i < a.length; i++) {
            same &= a[i] == b[i];
        }
        return same;
    }

    static boolean equals(short[] a, short[] b) {
        if (a == null || b == null || a.length != b.length) {
            return a == b;
        }
        boolean same = true;
        for (int i = 0; i < a.length; i++) {
            same &= a[i] == b[i];
        }
        return same;
    }

    static boolean equals(char[] a, char[] b) {
        if (a == null || b == null || a.length != b.length) {
            return a == b;
        }
        boolean same = true;
        for (int i = 0; i < a.length; i++) {
            same &= a[i] == b[i];
        }
        return same;
    }

    static boolean equals(int[] a, int[] b) {
        if (a == null || b == null || a.length != b.length) {
            return a == b;
        }
        boolean same = true;
        for (int i = 0; i < a.length; i++) {
            same &= a[i] == b[i];
        }
        return same;
    }

    static boolean equals(long[] a, long[] b) {
        if (a == null || b == null || a.length != b.length) {
            return a == b;
        }
        boolean same = true;
        for (int i = 0; i < a.length; i++) {
            same &= a[i] == b[i];
        }
        return same;
    }

    static boolean equals(boolean[] a, boolean[] b) {
        if (a == null || b == null || a.length != b.length) {
            return a == b;
        }
        boolean same = true;
        for (int i = 0; i < a.length; i++) {
            same &= a[i] == b[i];
        }
        return same;
    }
}
