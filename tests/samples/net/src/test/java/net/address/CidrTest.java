package net.address;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

public class CidrTest {
    @Test
    public void membership() {
        Cidr block = Cidr.parse("192.168.4.0/22");
        assertTrue(block.contains(Ipv4Address.parse("192.168.7.9")));
        assertFalse(block.contains(Ipv4Address.parse("192.168.8.1")));
    }

    @Test
    public void hostBitsAreDropped() {
        assertEquals("10.1.2.0/24", Cidr.parse("10.1.2.3/24").toString());
    }

    @Test
    public void bounds() {
        assertEquals("10.1.3.255", Cidr.parse("10.1.2.0/23").last().toString());
        assertEquals(512, Cidr.parse("10.1.2.0/23").size());
    }

    @Test
    public void everything() {
        assertTrue(Cidr.parse("0.0.0.0/0").contains(Ipv4Address.parse("203.0.113.5")));
        assertEquals(4294967296L, Cidr.parse("0.0.0.0/0").size());
    }

    @Test
    public void singleHost() {
        assertEquals(1, Cidr.parse("10.0.0.7/32").size());
        assertThrows(IllegalArgumentException.class, () -> Cidr.parse("10.0.0.7/33"));
    }

    @Test
    public void overlap() {
        assertTrue(Cidr.parse("10.0.0.0/8").overlaps(Cidr.parse("10.9.0.0/16")));
        assertTrue(Cidr.parse("10.9.0.0/16").overlaps(Cidr.parse("10.0.0.0/8")));
        assertFalse(Cidr.parse("10.9.0.0/16").overlaps(Cidr.parse("10.8.0.0/16")));
        assertFalse(Cidr.parse("10.9.0.0/16").overlaps(Cidr.parse("11.0.0.0/8")));
    }
}
