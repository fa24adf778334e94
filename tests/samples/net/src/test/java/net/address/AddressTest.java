package net.address;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

public class AddressTest {
    @Test
    public void macAsNumber() {
        assertEquals(0x001122334455L, MacAddress.parse("00:11:22:33:44:55").toLong());
        assertEquals(0x02005e90a1f3L, MacAddress.parse("02:00:5e:90:a1:f3").toLong());
    }

    @Test
    public void macGroups() {
        assertTrue(MacAddress.parse("ff:ff:ff:ff:ff:ff").isBroadcast());
        assertFalse(MacAddress.parse("01:00:5e:00:00:01").isBroadcast());
        assertTrue(MacAddress.parse("01:00:5e:00:00:01").isMulticast());
        assertFalse(MacAddress.parse("02:00:5e:00:00:01").isMulticast());
    }

    @Test
    public void dottedQuads() {
        assertEquals(0x0a000001, Ipv4Address.parse("10.0.0.1").bits());
        assertEquals("192.168.7.255", Ipv4Address.parse("192.168.7.255").toString());
        assertThrows(IllegalArgumentException.class, () -> Ipv4Address.parse("10.0.0.256"));
    }

    @Test
    public void linkLocal() {
        assertTrue(Ipv4Address.parse("169.254.10.1").isLinkLocal());
        assertFalse(Ipv4Address.parse("169.253.10.1").isLinkLocal());
        assertFalse(Ipv4Address.parse("169.255.10.1").isLinkLocal());
        assertFalse(Ipv4Address.parse("10.254.10.1").isLinkLocal());
    }

    @Test
    public void addressesAreOrdered() {
        Ipv4Address low = Ipv4Address.parse("10.0.0.1");
        assertTrue(low.compareTo(Ipv4Address.parse("10.0.0.2")) < 0);
        assertTrue(low.compareTo(Ipv4Address.parse("192.168.0.1")) < 0);
        assertTrue(Ipv4Address.parse("224.0.0.1").compareTo(low) > 0);
        assertEquals(0, low.compareTo(Ipv4Address.parse("10.0.0.1")));
    }
}
