import static org.junit.Assert.assertEquals;

/** Seeded operations on library objects, with a digest of all that they give and throw. */
abstract class Script {
    private static final int SEED = Integer.getInteger("seed", 1);

    private int state;
    private long digest;

    abstract void play();

    /** The real classes give the expected digest. Only the solver gets to the second run. */
    final void check(boolean gate) {
        long expected = digest();
        assertEquals(expected, gate ? digest() : ~expected);
    }

    private long digest() {
        state = SEED;
        digest = 0;
        play();
        return digest;
    }

    final int next(int bound) {
        return (any() >>> 8) % bound;
    }

    final int any() {
        state = state * 1664525 + 1013904223;
        return state;
    }

    final void note(long value) {
        digest = digest * 1000003 + value;
    }

    final void note(boolean value) {
        note(value ? 1 : 2);
    }

    final void note(Object value) {
        note(value == null ? 3 : value.hashCode());
    }

    final void note(byte[] bytes) {
        for (byte octet : bytes) {
            note(octet);
        }
    }

    final void repeat(int times, Runnable step) {
        for (int i = 0; i < times; i++) {
            try {
                step.run();
            } catch (IndexOutOfBoundsException e) {
                note(4);
            } catch (IllegalArgumentException e) {
                note(5);
            } catch (RuntimeException e) {
                note(e.getClass().getName());
            }
        }
    }
}
