package dev.netrep.models;

import java.util.Iterator;

/** The parts of JUnit's assertions that the encoder leaves to Java. */
final class Checks {
    private Checks() {
    }

    static Object instance(Class<?> type, Object value) {
        if (!type.isInstance(value)) {
            throw new AssertionError();
        }
        return value;
    }

    static boolean sameItems(Object expected, Object actual) {
        if (!(expected instanceof Iterable<?> first && actual instanceof Iterable<?> second)) {
            return expected == null ? actual == null : expected.equals(actual);
        }
        Iterator<?> others = second.iterator();
        for (Object item : first) {
            if (!others.hasNext() || !sameItems(item, others.next())) {
                return false;
            }
        }
        return !others.hasNext();
    }
}
