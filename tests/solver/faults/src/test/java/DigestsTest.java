import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class DigestsTest {
    @Test
    public void oneOctet() {
        assertEquals(0x00080008L, Digests.of(7));
    }
}
