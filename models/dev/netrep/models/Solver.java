package dev.netrep.models;

/** What models can ask of the encoder itself. */
public final class Solver {
    private Solver() {
    }

    /** Gives up the current path, so that nothing is refuted on it. It never returns. */
    public static native RuntimeException unsupported();

    /** A new array of the same class as another. */
    static native <T> T[] newArrayLike(T[] other, int length);

    /** Unlike all other floating-point operations, this is exact on values that the run did not have. */
    static native boolean sameBits(double a, double b);

    static native boolean sameBits(float a, float b);

    /** The first index from {@code from} on that may be in use and may hold this hash, or else -1. */
    static native int nextCandidate(int[] hashes, int from, int used, int hash);

    /** Whether an entry with a stored hash can be that of a key. */
    static native boolean hashFits(int stored, int hash, Object key);

    /** The index that follows {@code after} by masked hash and then by rank. Both ends are -1. */
    static native int nextInOrder(int[] hashes, int[] ranks, int used, int mask, int after);
}
