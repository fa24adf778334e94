public class Tunnels {
    public static int portOf(int tenant) {
        return 4000 + tenant;
    }
}
