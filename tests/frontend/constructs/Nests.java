class Nests {
    private int secret;

    class Inner {
        int peek() {
            return secret;
        }
    }
}
