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

    static boolean near(double expected, double actual, double delta) {
        return Solver.sameBits(expected, actual) || expected - actual <= delta && actual - expected <= delta
                || expected != expected && actual != actual;
    }

    static boolean near(double[] expected, double[] actual, double delta) {
        if (expected == null || actual == null || expected.length != actual.length) {
            return expected == actual;
        }
        for (int i = 0; i < expected.length; i++) {
            if (!near(expected[i], actual[i], delta)) {
                return false;
            }
        }
        return true;
    }

    static boolean near(float expected, float actual, float delta) {
        return Solver.sameBits(expected, actual) || expected - actual <= delta && actual - expected <= delta
                || expected != expected && actual != actual;
    }

    static boolean near(float[] expected, float[] actual, float delta) {
        if (expected == null || actual == null || expected.length != actual.length) {
            return expected == actual;
        }
        for (int i = 0; i < expected.length; i++) {
            if (!near(expected[i], actual[i], delta)) {
                return false;
            }
        }
        return true;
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
