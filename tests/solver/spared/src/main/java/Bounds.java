/** Its hop limit should be 6. */
public class Bounds {
    private static final int HOPS = 5;

    public static int sent() {
        return HOPS;
    }

    public static int accepted() {
        return HOPS;
    }
}
