class Monitors {
    private int count;

    int read(Object lock) {
        synchronized (lock) {
            return count;
        }
    }
}
