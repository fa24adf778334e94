package acl;

public class Masks {
    private static final int[] BITS = new int[8];

    static {
        for (int i = 0; i <= BITS.length; i++) {
            BITS[i] = 1 << i;
        }
    }

    public static int bit(int index) {
        return BITS[index];
    }
}
