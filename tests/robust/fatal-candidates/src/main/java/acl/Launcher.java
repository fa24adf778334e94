package acl;

/** Most wrong values of the mode end badly. */
public class Launcher {
    public static int start(int first, int step) throws Exception {
        int mode = first * step;
        return Modes.run(mode);
    }
}
