package net.dhcp;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import java.util.HexFormat;
import java.util.Map;
import net.address.Cidr;
import net.address.Ipv4Address;
import net.address.MacAddress;
import org.junit.Test;

public class DhcpTest {
    private final LeasePool pool = new LeasePool(Cidr.parse("10.0.0.0/29"), Ipv4Address.parse("10.0.0.1"), 3600);

    private static MacAddress client(int number) {
        return MacAddress.parse("02:00:00:00:00:0" + number);
    }

    private String request(int number, long now) {
        return pool.request(client(number), now).map(Ipv4Address::toString).orElse("none");
    }

    @Test
    public void leasesHostAddressesOnly() {
        for (int number = 2; number <= 6; number++) {
            assertEquals("10.0.0." + number, request(number, 0));
        }
        assertEquals("none", request(7, 0));
    }

    @Test
    public void renewalKeepsTheAddress() {
        request(1, 0);
        assertEquals("10.0.0.2", request(1, 1000));
        assertEquals(3100, pool.secondsLeft(Ipv4Address.parse("10.0.0.2"), 1500));
        assertEquals(0, pool.secondsLeft(Ipv4Address.parse("10.0.0.2"), 9000));
    }

    @Test
    public void releasedAddressesAreFree() {
        request(1, 0);
        request(2, 0);
        pool.release(client(1));
        assertEquals("10.0.0.2", request(3, 0));
        assertEquals("10.0.0.4", request(4, 0));
    }

    @Test
    public void noTimeLeftWithoutALease() {
        assertEquals(0, pool.secondsLeft(Ipv4Address.parse("10.0.0.5"), 100));
    }

    @Test
    public void parsesOptions() {
        Map<Integer, byte[]> options = Options.parse(HexFormat.of().parseHex("350101" + "00" + "0c026162" + "ff0301ff"));
        assertEquals(2, options.size());
        assertArrayEquals(new byte[] {1}, options.get(53));
        assertArrayEquals(new byte[] {'a', 'b'}, options.get(12));
    }

    @Test
    public void dropsAnOptionThatIsCutShort() {
        assertEquals(1, Options.parse(HexFormat.of().parseHex("350101" + "0c046162")).size());
        assertEquals(2, Options.parse(HexFormat.of().parseHex("350101" + "0c026162")).size());
    }
}
