package net.nat;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;

import net.address.Ipv4Address;
import net.filter.Flow;
import net.filter.PortRange;
import org.junit.Test;

public class NatTableTest {
    private static final Ipv4Address PUBLIC = Ipv4Address.parse("203.0.113.1");
    private static final Ipv4Address SERVER = Ipv4Address.parse("198.51.100.7");

    private final NatTable nat = new NatTable(PUBLIC, new PortRange(5000, 5002));

    private static Flow from(int port) {
        return new Flow(6, Ipv4Address.parse("10.0.0.2"), port, SERVER, 443);
    }

    @Test
    public void rewritesTheSource() {
        assertEquals(new Flow(6, PUBLIC, 5000, SERVER, 443), nat.outbound(from(1111)));
        assertEquals(5001, nat.outbound(from(2222)).sourcePort());
        assertEquals(5000, nat.outbound(from(1111)).sourcePort());
    }

    @Test
    public void repliesFindTheirWayBack() {
        nat.outbound(from(1111));
        Flow inside = nat.inbound(new Flow(6, SERVER, 443, PUBLIC, 5000));
        assertEquals(new Flow(6, SERVER, 443, Ipv4Address.parse("10.0.0.2"), 1111), inside);
    }

    @Test
    public void strangersAreDropped() {
        nat.outbound(from(1111));
        assertNull(nat.inbound(new Flow(6, SERVER, 443, PUBLIC, 5001)));
        assertNull(nat.inbound(new Flow(6, SERVER.plus(1), 443, PUBLIC, 5000)));
    }

    @Test
    public void closedPortsAreReusedLast() {
        nat.outbound(from(1111));
        nat.close(from(1111));
        assertNull(nat.inbound(new Flow(6, SERVER, 443, PUBLIC, 5000)));
        assertEquals(5001, nat.outbound(from(2)).sourcePort());
        assertEquals(5002, nat.outbound(from(3)).sourcePort());
        assertEquals(5000, nat.outbound(from(4)).sourcePort());
        assertThrows(IllegalStateException.class, () -> nat.outbound(from(5)));
    }

    @Test
    public void closingAnUnknownFlowDoesNothing() {
        nat.close(from(1111));
        assertEquals(5000, nat.outbound(from(1111)).sourcePort());
    }
}
