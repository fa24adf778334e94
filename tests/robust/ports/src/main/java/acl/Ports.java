package acl;

public class Ports {
    private final int low;
    private final int high;

    public Ports(int low, int high) {
        this.low = low;
        this.high = high;
    }

    public boolean contains(int port) {
        return port >= low && port < high;
    }
}
