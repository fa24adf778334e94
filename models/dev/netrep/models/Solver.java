package dev.netrep.models;

/** What models can ask of the encoder itself. */
public final class Solver {
    private Solver() {
    }

    /** Gives up the current path, so that nothing is refuted on it. It never returns. */
    public static native RuntimeException unsupported();

    /** A new array of the same class as another. */
    static native <T> T[] newArrayLike(T[] other, int length);

    /** The first index from {@code from} on whose hash allows that its key is {@code key}, or else {@code used}. */
    static native int nextCandidate(int[] hashes, int from, int used, int hash, Object key);

    /** The index that follows {@code after} by masked hash and then by index. Both ends are -1. */
    static native int nextInOrder(int[] hashes, int used, int mask, int after);
}
