package acl;

public class Lengths {
    public static boolean fits(int length, int limit) {
        return length < limit;
    }
}
