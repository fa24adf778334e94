package net.packet;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import java.util.HexFormat;
import net.address.Ipv4Address;
import org.junit.Test;

public class PacketTest {
    private static final String ADDRESSES = "020000000001" + "020000000002";

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits);
    }

    @Test
    public void checksum() {
        assertEquals(0x220d, Checksum.of(hex("0001f203f4f5f6f7"), 0, 8));
        assertEquals(0xfbfd, Checksum.of(hex("ff010203ff"), 1, 3));
    }

    @Test
    public void checksumCarriesTwice() {
        assertEquals(0xfffe, Checksum.of(hex("ffffffff0001"), 0, 6));
    }

    @Test
    public void plainFrame() {
        EthernetFrame frame = EthernetFrame.parse(hex(ADDRESSES + "0806" + "0102"));
        assertEquals("02:00:00:00:00:01", frame.destination().toString());
        assertEquals("02:00:00:00:00:02", frame.source().toString());
        assertTrue(frame.isArp());
        assertArrayEquals(hex("0102"), frame.payload());
        assertFalse(EthernetFrame.parse(hex(ADDRESSES + "0800")).isArp());
        assertFalse(EthernetFrame.parse(hex(ADDRESSES + "86dd")).isArp());
    }

    @Test
    public void taggedFrame() {
        EthernetFrame frame = EthernetFrame.parse(hex(ADDRESSES + "8100" + "bc2a" + "0800"));
        assertEquals(3114, frame.vlan());
        assertEquals(5, frame.priority());
        assertEquals(EthernetFrame.TYPE_IPV4, frame.etherType());
    }

    @Test
    public void discoveryFrame() {
        assertTrue(EthernetFrame.parse(hex(ADDRESSES + "88cc")).isDiscovery());
        assertFalse(EthernetFrame.parse(hex(ADDRESSES + "888e")).isDiscovery());
        assertFalse(EthernetFrame.parse(hex(ADDRESSES + "88f7")).isDiscovery());
    }

    @Test
    public void parsesIpHeader() {
        Ipv4Header header = Ipv4Header.parse(hex("450000300000000080111b15" + "0a000001" + "0a000ba8"));
        assertEquals("10.0.0.1", header.source().toString());
        assertEquals(128, header.ttl());
        assertEquals(Ipv4Header.PROTOCOL_UDP, header.protocol());
        assertEquals(28, header.payloadLength());
    }

    @Test
    public void ipHeaderSurvivesTheWire() {
        Ipv4Header header = header(64);
        assertEquals(header, Ipv4Header.parse(header.toBytes()));
    }

    @Test
    public void forwardingSpendsTtl() {
        assertEquals(63, header(64).forwarded().ttl());
        assertEquals(1, header(2).forwarded().ttl());
        assertNull(header(1).forwarded());
        assertNull(header(0).forwarded());
    }

    @Test
    public void udpHeader() {
        assertEquals(new UdpHeader(49320, 53, 40), UdpHeader.parse(hex("c0a8003500280000")));
    }

    @Test
    public void tunnelPort() {
        assertTrue(UdpHeader.parse(hex("c00112b500400000")).isTunnel());
        assertFalse(UdpHeader.parse(hex("c001003500400000")).isTunnel());
        assertFalse(UdpHeader.parse(hex("c0011f9000400000")).isTunnel());
    }

    private static Ipv4Header header(int ttl) {
        Ipv4Address source = Ipv4Address.parse("10.0.0.1");
        return new Ipv4Header(source, Ipv4Address.parse("192.0.2.9"), Ipv4Header.PROTOCOL_TCP, ttl, 100);
    }
}
