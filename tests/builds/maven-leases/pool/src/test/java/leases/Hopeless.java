package leases;

public class Hopeless {
    @org.junit.jupiter.api.Test
    void fails() {
        throw new AssertionError();
    }
}
