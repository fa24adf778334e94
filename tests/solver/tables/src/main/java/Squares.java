class Squares {
    static final int[] TABLE = new int[Sizes.count];
    static int last;

    static {
        for (int i = 0; i < TABLE.length; i++) {
            TABLE[i] = square(i % 100);
        }
        last = TABLE[TABLE.length - 1];
    }

    static int square(int n) {
        return n * n;
    }
}
