package dev.netrep.models;

/** Atomic numbers as one thread sees them. */
final class Atomics {
    private Atomics() {
    }

    @Model(of = "java.util.concurrent.atomic.AtomicInteger", essential = true)
    static final class IntegerModel {
        private int value;

        int addAndGet(int delta) {
            value += delta;
            return value;
        }

        int getAndAdd(int delta) {
            return addAndGet(delta) - delta;
        }

        int incrementAndGet() {
            return ++value;
        }

        int getAndIncrement() {
            return value++;
        }

        int decrementAndGet() {
            return --value;
        }

        int getAndDecrement() {
            return value--;
        }

        int getAndSet(int next) {
            return getAndAdd(next - value);
        }

        boolean compareAndSet(int expected, int next) {
            boolean matches = value == expected;
            value = matches ? next : value;
            return matches;
        }
    }

    @Model(of = "java.util.concurrent.atomic.AtomicLong", essential = true)
    static final class LongModel {
        private long value;

        long addAndGet(long delta) {
            value += delta;
            return value;
        }

        long getAndAdd(long delta) {
            return addAndGet(delta) - delta;
        }

        long incrementAndGet() {
            return ++value;
        }

        long getAndIncrement() {
            return value++;
        }

        long decrementAndGet() {
            return --value;
        }

        long getAndDecrement() {
            return value--;
        }

        long getAndSet(long next) {
            return getAndAdd(next - value);
        }

        boolean compareAndSet(long expected, long next) {
            boolean matches = value == expected;
            value = matches ? next : value;
            return matches;
        }
    }
}
