package leases;

/** Without Vintage, Surefire does not run it. */
public class OldTest {
    @org.junit.Test
    public void fails() {
        throw new AssertionError();
    }
}
