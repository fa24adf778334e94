/** Its size should be 8. */
public class Window {
    private static final int SIZE = 7;

    public static boolean admits(int segments) {
        return segments <= SIZE;
    }

    public static int spare(int segments) {
        return SIZE - segments;
    }
}
