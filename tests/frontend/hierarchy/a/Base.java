package a;

@Base.Marked(bits = 48, names = {"mac"})
public class Base extends java.util.AbstractList<String> implements Sized {
    public @interface Marked {
        int bits();

        String[] names();
    }

    public static final long LIMIT = 1L << 40;
    protected int shared;

    void local() {
    }

    public String get(int index) {
        return "";
    }

    public int size() {
        return 0;
    }
}
