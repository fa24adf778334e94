class Arrays {
    static boolean fill(byte[] data, int i) {
        boolean[][] seen = new boolean[2][3];
        data[i++] += 1;
        return seen[1][i] == new int[] {7}.length > 0;
    }
}
