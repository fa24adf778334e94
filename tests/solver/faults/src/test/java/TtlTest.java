import org.junit.Test;

public class TtlTest {
    @Test(expected = IllegalStateException.class)
    public void zeroExpires() {
        new Ttl().decrement(0);
    }
}
