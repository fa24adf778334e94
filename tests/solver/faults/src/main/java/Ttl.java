public class Ttl {
    private int checks;

    public int decrement(int ttl) {
        checks++;
        if (ttl < 0) {
            throw new IllegalStateException("expired");
        }
        return ttl - 1;
    }
}
