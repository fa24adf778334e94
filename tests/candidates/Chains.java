class Chains {
    static int weight(int kind) {
        int weight = 0;
        if (kind == 1) {
            weight = 10;
        } else if (kind == 2) {
            weight = 20;
        } // Why.
        return weight;
    }
}
