class Sizes {
    static int count = 200_000;
    static int spare = 7;
}
