class Handlers {
    static int parse(String text) {
        try {
            return Integer.parseInt(text);
        } catch (NumberFormatException | NullPointerException bad) {
            throw new IllegalStateException(bad);
        } finally {
            Thread.yield();
        }
    }
}
