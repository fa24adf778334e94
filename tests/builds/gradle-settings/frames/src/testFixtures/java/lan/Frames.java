package lan;

public final class Frames {
    public static Frame fromGroup() {
        return new Frame(1L << 40, 2);
    }
}
