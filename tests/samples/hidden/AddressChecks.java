package hidden;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.address.Cidr;
import net.address.Ipv4Address;
import net.address.MacAddress;
import net.dhcp.Options;
import net.packet.Checksum;
import net.packet.EthernetFrame;
import net.packet.Ipv4Header;
import net.packet.UdpHeader;
import org.junit.Test;

/** Addresses and packets against independent formulas, on seeded random inputs. */
public class AddressChecks {
    private static final int ROUNDS = 500;

    private final Random random = new Random(1);

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private static int word(byte[] data, int offset) {
        return Byte.toUnsignedInt(data[offset]) * 256 + Byte.toUnsignedInt(data[offset + 1]);
    }

    @Test
    public void macAddresses() {
        for (int i = 0; i < ROUNDS; i++) {
            byte[] octets = bytes(6);
            String text = HexFormat.ofDelimiter(":").formatHex(octets);
            MacAddress mac = MacAddress.parse(text);
            assertEquals(Long.parseLong(text.replace(":", ""), 16), mac.toLong());
            assertEquals(octets[0] % 2 != 0, mac.isMulticast());
            assertFalse(mac.isBroadcast());
            assertEquals(new MacAddress(octets), mac);
        }
        assertTrue(new MacAddress(new byte[] {-1, -1, -1, -1, -1, -1}).isBroadcast());
        assertFalse(new MacAddress(new byte[] {-1, -1, -1, -1, -1, 0}).isBroadcast());
    }

    @Test
    public void ipAddresses() {
        for (int i = 0; i < ROUNDS; i++) {
            long one = random.nextLong(1L << 32);
            long other = random.nextLong(1L << 32);
            String text = (one >> 24) + "." + (one >> 16) % 256 + "." + (one >> 8) % 256 + "." + one % 256;
            Ipv4Address address = Ipv4Address.parse(text);
            assertEquals((int) one, address.bits());
            assertEquals(text, address.toString());
            assertEquals(Long.signum(one - other), Integer.signum(address.compareTo(new Ipv4Address((int) other))));
        }
        for (int top = 0; top < 65536; top++) {
            assertEquals(top == 169 * 256 + 254, new Ipv4Address(top << 16 | random.nextInt(65536)).isLinkLocal());
        }
        for (String bad : List.of("1.2.3.256", "1.2.300.4", "-1.2.3.4", "1.2.3")) {
            assertThrows(IllegalArgumentException.class, () -> Ipv4Address.parse(bad));
        }
    }

    @Test
    public void blocks() {
        for (int i = 0; i < ROUNDS; i++) {
            int length = i % 33;
            long inside = random.nextLong(1L << 32);
            long size = (long) Math.pow(2, 32 - length);
            long first = inside / size * size;
            Cidr block = Cidr.parse(new Ipv4Address((int) inside) + "/" + length);
            assertEquals(size, block.size());
            assertEquals((int) first, block.first().bits());
            assertEquals((int) (first + size - 1), block.last().bits());
            assertTrue(block.contains(new Ipv4Address((int) inside)));
            assertEquals(length == 0, block.contains(block.first().plus(-1)));
            assertEquals(length == 0, block.contains(block.last().plus(1)));
            Cidr other = new Cidr(new Ipv4Address((int) inside ^ 1 << random.nextInt(32)), random.nextInt(33));
            long otherFirst = Integer.toUnsignedLong(other.first().bits());
            assertEquals(first < otherFirst + other.size() && otherFirst < first + size, block.overlaps(other));
        }
        for (int length : new int[] {-1, 33, 64}) {
            assertThrows(IllegalArgumentException.class, () -> new Cidr(new Ipv4Address(0), length));
        }
    }

    @Test
    public void checksums() {
        for (int i = 0; i < ROUNDS; i++) {
            byte[] data = bytes(64);
            int offset = random.nextInt(8);
            int length = 1 + random.nextInt(50);
            byte[] padded = Arrays.copyOf(Arrays.copyOfRange(data, offset, offset + length), length + 1);
            long sum = 0;
            for (int at = 0; at < length; at += 2) {
                sum += word(padded, at);
            }
            assertEquals(sum == 0 ? 65535 : 65534 - (sum - 1) % 65535, Checksum.of(data, offset, length));
        }
        assertEquals(0xfffd, Checksum.of(HexFormat.of().parseHex("ffffffffffff0002"), 0, 8));
    }

    @Test
    public void frames() {
        byte[] data = bytes(20);
        for (int type = 0; type < 65536; type++) {
            data[12] = (byte) (type >> 8);
            data[13] = (byte) type;
            EthernetFrame frame = EthernetFrame.parse(data);
            if (type != 0x8100) {
                assertEquals(type, frame.etherType());
                assertEquals(type == 0x0806, frame.isArp());
                assertEquals(type == 0x88cc, frame.isDiscovery());
            }
        }
        for (int i = 0; i < ROUNDS; i++) {
            data = bytes(24);
            data[12] = (byte) 0x81;
            data[13] = 0;
            EthernetFrame frame = EthernetFrame.parse(data);
            assertArrayEquals(Arrays.copyOfRange(data, 0, 6), frame.destination().toBytes());
            assertArrayEquals(Arrays.copyOfRange(data, 6, 12), frame.source().toBytes());
            assertEquals(word(data, 14) % 4096, frame.vlan());
            assertEquals(word(data, 14) / 8192, frame.priority());
            assertEquals(word(data, 16), frame.etherType());
            assertArrayEquals(Arrays.copyOfRange(data, 18, 24), frame.payload());
        }
    }

    @Test
    public void headers() {
        for (int i = 0; i < ROUNDS; i++) {
            Ipv4Address source = new Ipv4Address(random.nextInt());
            Ipv4Address destination = new Ipv4Address(random.nextInt());
            int ttl = i % 256;
            int protocol = random.nextInt(256);
            int length = random.nextInt(65000);
            Ipv4Header header = new Ipv4Header(source, destination, protocol, ttl, length);
            assertEquals(length + 20, word(header.toBytes(), 2));
            assertEquals(source.bits() >>> 16, word(header.toBytes(), 12));
            assertEquals(header, Ipv4Header.parse(header.toBytes()));
            Ipv4Header next = ttl < 2 ? null : new Ipv4Header(source, destination, protocol, ttl - 1, length);
            assertEquals(next, header.forwarded());
            byte[] udp = bytes(8);
            assertEquals(new UdpHeader(word(udp, 0), word(udp, 2), word(udp, 4)), UdpHeader.parse(udp));
        }
        for (int port = 0; port < 65536; port++) {
            assertEquals(port == 4789, new UdpHeader(random.nextInt(65536), port, 8 + port % 90).isTunnel());
        }
    }

    @Test
    public void dhcpOptions() {
        for (int i = 0; i < ROUNDS; i++) {
            int length = random.nextInt(256);
            int code = 2 + random.nextInt(253);
            byte[] data = bytes(length + 7);
            System.arraycopy(new byte[] {0, 0, 1, 1, 9, (byte) code, (byte) length}, 0, data, 0, 7);
            Map<Integer, byte[]> options = Options.parse(data);
            assertEquals(2, options.size());
            assertArrayEquals(Arrays.copyOfRange(data, 7, data.length), options.get(code));
            assertEquals(1, Options.parse(Arrays.copyOf(data, 5 + random.nextInt(length + 2))).size());
        }
    }
}
