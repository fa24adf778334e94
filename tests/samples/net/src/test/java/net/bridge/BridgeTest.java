package net.bridge;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.util.List;
import net.address.MacAddress;
import org.junit.Test;

public class BridgeTest {
    private static final MacAddress A = MacAddress.parse("02:00:00:00:00:0a");
    private static final MacAddress B = MacAddress.parse("02:00:00:00:00:0b");
    private static final MacAddress C = MacAddress.parse("02:00:00:00:00:0c");

    private final LearningSwitch bridge = new LearningSwitch(4);

    @Test
    public void floodsUnknownDestinations() {
        assertEquals(List.of(1, 3, 4), bridge.forward(A, B, 2, 0));
    }

    @Test
    public void learnsFromSources() {
        bridge.forward(A, B, 2, 0);
        assertEquals(List.of(2), bridge.forward(B, A, 3, 0));
        assertEquals(List.of(), bridge.forward(C, A, 2, 0));
    }

    @Test
    public void followsAStationThatMoves() {
        bridge.forward(A, B, 2, 0);
        bridge.forward(A, B, 4, 0);
        assertEquals(List.of(4), bridge.forward(B, A, 1, 0));
    }

    @Test
    public void learnsNoGroupAddress() {
        bridge.forward(MacAddress.parse("01:00:5e:00:00:01"), A, 1, 0);
        bridge.forward(MacAddress.BROADCAST, A, 1, 0);
        assertEquals(0, bridge.stationCount());
    }

    @Test
    public void forgetsSilentStations() {
        bridge.forward(A, C, 1, 1_000);
        bridge.forward(B, C, 2, 200_000);
        bridge.expire(400_000);
        assertEquals(1, bridge.stationCount());
        assertEquals(List.of(2), bridge.forward(C, B, 3, 400_000));
    }

    @Test
    public void sumsCounters() {
        PortCounters port = new PortCounters();
        port.received(100);
        port.received(60);
        port.sent(1500);
        PortCounters total = new PortCounters();
        total.sent(40);
        total.add(port);
        assertEquals("rx 2/160 tx 2/1540", total.toString());
    }

    @Test
    public void drainsCounters() {
        PortCounters port = new PortCounters();
        port.received(100);
        port.sent(30);
        assertEquals(130, port.drain());
        assertEquals("rx 0/0 tx 0/0", port.toString());
    }

    @Test
    public void stationsShareAVlan() {
        Trunk trunk = new Trunk();
        trunk.assign(A, 2000);
        trunk.assign(B, 2000);
        trunk.assign(C, 10);
        assertTrue(trunk.shareVlan(A, B));
        assertFalse(trunk.shareVlan(A, C));
        assertFalse(trunk.shareVlan(MacAddress.BROADCAST, A));
    }

    @Test
    public void listsVlansInOrderOfUse() {
        Trunk trunk = new Trunk();
        trunk.assign(A, 30);
        trunk.assign(B, 1);
        trunk.assign(C, 30);
        assertEquals(List.of(30, 1), trunk.vlans());
    }

    @Test
    public void refusesReservedVlans() {
        Trunk trunk = new Trunk();
        trunk.assign(A, 4094);
        assertThrows(IllegalArgumentException.class, () -> trunk.assign(A, 0));
        assertThrows(IllegalArgumentException.class, () -> trunk.assign(A, 4095));
    }
}
