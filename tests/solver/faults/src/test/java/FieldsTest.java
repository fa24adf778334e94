import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class FieldsTest {
    private final Fields fields = new Fields();

    @Test
    public void bothFields() {
        fields.readTag(0xbc2a);
        assertEquals(0xc2a, fields.vlan);
        assertEquals(5, fields.priority);
    }

    @Test
    public void bothLengths() {
        java.util.zip.Adler32 sum = new java.util.zip.Adler32();
        fields.readHead(new byte[] {1, 2, 3, 4, 5, 6}, sum);
        assertEquals(0x18000b, sum.getValue());
        assertEquals(2, fields.rest);
    }

    @Test
    public void portWithLargeLowerOctet() {
        assertEquals(0x12b5, fields.readPort(new byte[] {0x12, (byte) 0xb5}, 0));
    }

    @Test
    public void portWithLargeOctets() {
        assertEquals(0xc0a8, fields.readPort(new byte[] {(byte) 0xc0, (byte) 0xa8}, 0));
    }

    @Test
    public void sixOctets() {
        assertEquals(0x010203040506L, fields.readAddress(new byte[] {1, 2, 3, 4, 5, 6}));
    }
}
