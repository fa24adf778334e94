package net.routing;

import static org.junit.Assert.assertEquals;

import java.util.List;
import net.address.Cidr;
import net.address.Ipv4Address;
import org.junit.Test;

public class RoutingTableTest {
    private final RoutingTable table = new RoutingTable();

    private void add(String prefix, String device, int metric) {
        table.add(new Route(Cidr.parse(prefix), device, metric));
    }

    private String deviceFor(String address) {
        return table.lookup(Ipv4Address.parse(address)).map(Route::device).orElse("none");
    }

    @Test
    public void longestPrefixWins() {
        add("10.0.0.0/8", "core", 1);
        add("10.1.2.0/24", "rack", 5);
        add("10.1.0.0/16", "site", 3);
        assertEquals("rack", deviceFor("10.1.2.3"));
        assertEquals("site", deviceFor("10.1.3.3"));
        assertEquals("none", deviceFor("11.0.0.1"));
    }

    @Test
    public void lowerMetricBreaksTies() {
        add("10.0.0.0/8", "slow", 20);
        add("10.0.0.0/8", "fast", 10);
        add("10.0.0.0/8", "spare", 30);
        assertEquals("fast", deviceFor("10.0.0.1"));
    }

    @Test
    public void failsOverAndBack() {
        add("10.0.0.0/8", "main", 1);
        add("10.0.0.0/8", "backup", 2);
        table.linkDown("main");
        assertEquals("backup", deviceFor("10.0.0.1"));
        table.linkUp("main");
        assertEquals("main", deviceFor("10.0.0.1"));
    }

    @Test
    public void spreadsFlowsOverPaths() {
        Cidr all = Cidr.parse("10.0.0.0/8");
        List<Route> paths = List.of(new Route(all, "a", 1), new Route(all, "b", 1), new Route(all, "c", 1));
        assertEquals("b", RoutingTable.choose(paths, 7).device());
        assertEquals("a", RoutingTable.choose(paths, 9).device());
        assertEquals("c", RoutingTable.choose(paths, -7).device());
    }
}
