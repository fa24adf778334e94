package acl;

public class Digest {
    public static String of(int port, int salt) {
        int mixed = port * 31 + salt;
        mixed ^= mixed >>> 7;
        return Integer.toHexString(mixed * salt + port);
    }
}
