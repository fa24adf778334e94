import dev.netrep.models.Model;

@Model(of = "java.util.zip.Adler32", replaces = true)
final class AdlerModel {
    private int low = 1;
    private int high;

    void update(int octet) {
        low = reduce(low + (octet & 0xff));
        high = reduce(high + low);
    }

    long getValue() {
        return (long) high << 16 | low;
    }

    private static int reduce(int sum) {
        return sum >= 65521 ? sum - 65521 : sum;
    }
}
