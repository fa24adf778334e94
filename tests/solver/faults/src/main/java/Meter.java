public class Meter implements Runnable {
    private int rate;
    private int total;

    public Meter(int bytes) {
        rate = bytes * 4;
    }

    @Override
    public void run() {
        total += rate;
    }

    public int total() {
        return total;
    }
}
