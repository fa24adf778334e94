import java.util.zip.Adler32;

public class Digests {
    public static long of(int octet) {
        Adler32 sum = new Adler32();
        int shifted = octet + 1;
        sum.update(shifted);
        return sum.getValue();
    }
}
