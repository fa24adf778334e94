public class Labels {
    public static int flowLabel(int word) {
        return word & 0xffff;
    }
}
