class Conditions {
    static boolean within(long value, double limit, Object owner) {
        return owner != null && (value > 0 || value < limit);
    }

    static int pick(boolean first, int a, int b) {
        return Math.max(a, first ? a : b);
    }
}
