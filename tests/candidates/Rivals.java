class Rivals {
    boolean before(int a, int b) {
        return a < 0;
    }

    boolean small(int size) {
        return size < 5;
    }

    int twice(int count) {
        return count * 3;
    }
}
