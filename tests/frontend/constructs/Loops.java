class Loops {
    static int sum(int[] values) {
        int sum = 0;
        for (int value : values) {
            sum += value;
        }
        do {
            sum -= 300;
        } while (sum > 0);
        return sum;
    }
}
