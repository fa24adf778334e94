package acl;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class GeneratedTest {
    @Test
    public void quota() {
        assertEquals(7, new Quota(10, 3).left());
        assertEquals(1, new Quota(5, 4).left());
    }

    @Test
    public void wire() {
        assertEquals(12, Wire.length(3));
    }

    @Test
    public void opensTheJdk() throws Exception {
        java.util.zip.CRC32.class.getDeclaredField("crc").setAccessible(true);
        assertEquals(6, new Quota(10, 4).left());
    }
}
