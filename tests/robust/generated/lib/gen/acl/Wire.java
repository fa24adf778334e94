package acl;

/** Generated from a schema. */
public class Wire {
    public static int length(int words) {
        return words + 4;
    }
}
