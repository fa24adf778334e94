import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class OverloadsTest {
    @Test
    public void character() {
        Banner banner = new Banner();
        banner.add('x');
        assertEquals("x", banner.text.toString());
    }

    @Test
    public void length() {
        Header header = new Header(true);
        header.putLength(9, "total");
        assertEquals(1, header.longs);
    }

    @Test
    public void version() {
        assertEquals(4, new Header().version);
    }
}
