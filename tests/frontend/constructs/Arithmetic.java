class Arithmetic {
    static long mix(int a, long b, double c) {
        int bits = (a << 3 | a >>> 29) ^ ~a;
        return (long) (-c / 2) + b % bits + (byte) a;
    }
}
