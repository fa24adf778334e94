package router;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RoutingTableTest {
    private final RoutingTable table = new RoutingTable();

    @BeforeEach
    void addRoutes() {
        table.add(new Subnet("192.0.2.0", 25), "office");
        table.add(new Subnet("192.0.2.0", 28), "lab");
        table.add(new Subnet("192.0.2.0", 24), "campus");
    }

    @Test
    void theLongestPrefixWins() {
        assertEquals("lab", table.portFor("192.0.2.7"));
        assertEquals("office", table.portFor("192.0.2.70"));
    }

    @Test
    void oneRouteIsEnough() {
        assertEquals("campus", table.portFor("192.0.2.200"));
    }

    @Test
    void otherAddressesHaveNoRoute() {
        assertNull(table.portFor("198.51.100.1"));
    }
}
