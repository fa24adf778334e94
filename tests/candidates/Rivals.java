class Rivals {
    boolean before(int a, int b) {
        return a < 0;
    }

    boolean small(int size) {
        return size < 5;
    }

    static final int IDLE = 0;
    static final int BUSY = 4;
    private int mode = IDLE;

    boolean start() {
        boolean was = mode == IDLE;
        mode = BUSY;
        return was;
    }

    boolean isAny(int port) {
        if (port < 0) {
            throw new IllegalArgumentException();
        }
        return port == 0;
    }

    int twice(int count) {
        return count * 3;
    }
}
