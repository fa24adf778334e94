package hidden;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.address.Cidr;
import net.address.Ipv4Address;
import net.address.MacAddress;
import net.bridge.LearningSwitch;
import net.bridge.PortCounters;
import net.bridge.Trunk;
import net.dhcp.LeasePool;
import net.filter.AccessList;
import net.filter.Action;
import net.filter.Flow;
import net.filter.PortRange;
import net.filter.Rule;
import net.filter.TokenBucket;
import net.nat.NatTable;
import net.routing.Route;
import net.routing.RoutingTable;
import net.tcp.Connection;
import net.tcp.RetransmitTimer;
import org.junit.Test;

/** The stateful parts against simple models, on seeded random histories. */
public class DeviceChecks {
    private static final int ROUNDS = 500;

    private final Random random = new Random(2);

    private static MacAddress station(int number) {
        return new MacAddress(new byte[] {2, 0, 0, 0, 0, (byte) number});
    }

    private Ipv4Address host() {
        return new Ipv4Address(random.nextInt(8) << 29 | 1);
    }

    private Flow flow() {
        return new Flow(random.nextInt(3), host(), random.nextInt(10), host(), random.nextInt(10));
    }

    @Test
    public void portRanges() {
        for (int i = 0; i < ROUNDS; i++) {
            int low = random.nextInt(20);
            int size = 1 + random.nextInt(10);
            int port = random.nextInt(32);
            PortRange range = new PortRange(low, low + size - 1);
            assertEquals(size, range.size());
            assertEquals(port >= low && port < low + size, range.contains(port));
        }
        assertTrue(PortRange.ANY.contains(0) && PortRange.ANY.contains(65535));
        assertFalse(PortRange.ANY.contains(-1) || PortRange.ANY.contains(65536));
    }

    @Test
    public void accessLists() {
        for (int i = 0; i < ROUNDS; i++) {
            AccessList list = new AccessList();
            Flow flow = flow();
            Rule best = null;
            int allowing = 0;
            for (int number = 0; number < 8; number++) {
                int protocol = random.nextInt(4) - 1;
                Cidr from = new Cidr(host(), random.nextInt(2));
                Cidr to = new Cidr(host(), random.nextInt(2));
                int high = random.nextInt(12);
                Action action = Action.values()[random.nextInt(3)];
                Rule rule = new Rule("r" + number, random.nextInt(), protocol, from, to, new PortRange(0, high), action);
                boolean matches = (protocol == -1 || protocol == flow.protocol()) && from.contains(flow.source())
                        && to.contains(flow.destination()) && flow.destinationPort() <= high;
                assertEquals(matches, rule.matches(flow));
                if (matches && (best == null || rule.priority() < best.priority())) {
                    best = rule;
                }
                allowing += action == Action.ALLOW ? 1 : 0;
                list.add(rule);
            }
            assertEquals(allowing, list.count(Action.ALLOW));
            Action expected = best == null ? Action.DENY : best.action();
            assertEquals(expected, list.decide(flow));
            for (int number = 0; number < 8; number++) {
                assertTrue(list.remove("r" + number));
            }
            Flow reply = new Flow(
                    flow.protocol(), flow.destination(), flow.destinationPort(), flow.source(), flow.sourcePort());
            assertEquals(reply, flow.reversed());
            assertEquals(expected == Action.ALLOW ? Action.ALLOW : Action.DENY, list.decide(reply));
        }
    }

    @Test
    public void tokenBuckets() {
        TokenBucket bucket = new TokenBucket(7, 300);
        assertTrue(bucket.admit(300, 0));
        long tokens = 0;
        long now = 0;
        for (int i = 0; i < ROUNDS; i++) {
            int wait = random.nextInt(30);
            int bytes = random.nextInt(200);
            now += wait;
            tokens = Math.min(300, tokens + 7L * wait);
            assertEquals(bytes <= tokens, bucket.admit(bytes, now));
            tokens -= bytes <= tokens ? bytes : 0;
            int rate = random.nextInt(1 << 24);
            assertEquals(Math.multiplyFull(rate, i * 1000), new TokenBucket(rate, 1).allowance(i * 1000));
        }
    }

    @Test
    public void translation() {
        Ipv4Address outside = new Ipv4Address(99);
        NatTable nat = new NatTable(outside, new PortRange(100, 104));
        for (int i = 0; i < ROUNDS; i++) {
            Flow flow = flow();
            nat.close(flow);
            Flow seen = new Flow(flow.protocol(), outside, 100 + i % 5, flow.destination(), flow.destinationPort());
            assertNull(nat.inbound(seen.reversed()));
            assertEquals(seen, nat.outbound(flow));
            assertEquals(seen, nat.outbound(flow));
            assertEquals(flow.reversed(), nat.inbound(seen.reversed()));
            assertNull(nat.inbound(new Flow(flow.protocol(), outside, 1, outside, seen.sourcePort())));
            nat.close(flow);
        }
        for (int port = 0; port < 5; port++) {
            Flow flow = new Flow(6, outside, port, outside, 80);
            assertEquals(flow.reversed(), nat.inbound(nat.outbound(flow).reversed()));
        }
        assertThrows(IllegalStateException.class, () -> nat.outbound(flow()));
    }

    @Test
    public void routing() {
        for (int i = 0; i < ROUNDS; i++) {
            RoutingTable table = new RoutingTable();
            Ipv4Address destination = host();
            Route[] routes = new Route[6];
            int bestScore = -1;
            Route best = null;
            for (int number = 0; number < routes.length; number++) {
                Route route = new Route(new Cidr(host(), random.nextInt(4)), "d" + number, number * 5 % 7);
                routes[number] = route;
                table.add(route);
                table.linkDown(route.device());
                int score = route.prefix().prefixLength() * 10 + 9 - route.metric();
                if (random.nextInt(4) > 0) {
                    table.linkUp(route.device());
                    if (route.prefix().contains(destination) && score > bestScore) {
                        bestScore = score;
                        best = route;
                    }
                }
            }
            assertEquals(Optional.ofNullable(best), table.lookup(destination));
            int hash = random.nextInt();
            assertSame(routes[(hash % 6 + 6) % 6], RoutingTable.choose(List.of(routes), hash));
        }
    }

    @Test
    public void switching() {
        LearningSwitch bridge = new LearningSwitch(3);
        List<List<Integer>> floods = List.of(List.of(2, 3), List.of(1, 3), List.of(1, 2));
        int[] ports = new int[6];
        long[] seen = new long[6];
        for (long now = 0; now < ROUNDS * 70_000L; now += 70_000) {
            int from = random.nextInt(6);
            int to = random.nextInt(6);
            int in = 1 + random.nextInt(3);
            ports[from] = in;
            seen[from] = now;
            List<Integer> known = ports[to] == in ? List.of() : List.of(ports[to]);
            assertEquals(ports[to] == 0 ? floods.get(in - 1) : known, bridge.forward(station(from), station(to), in, now));
            bridge.forward(MacAddress.parse("33:33:00:00:00:02"), station(to), in, now);
            bridge.expire(now);
            for (int number = 0; number < 6; number++) {
                ports[number] = now - seen[number] > 300_000 ? 0 : ports[number];
            }
            assertEquals(Arrays.stream(ports).filter(port -> port != 0).count(), bridge.stationCount());
        }
    }

    @Test
    public void counters() {
        PortCounters total = new PortCounters();
        PortCounters port = new PortCounters();
        for (int i = 1; i <= 20; i++) {
            port.received(3);
            port.sent(50);
            port.sent(20);
            total.add(port);
            assertEquals(73, port.drain());
            assertEquals("rx " + i + "/" + 3 * i + " tx " + 2 * i + "/" + 70 * i, total.toString());
        }
    }

    @Test
    public void trunks() {
        for (int vlan = -5; vlan < 5000; vlan++) {
            Trunk trunk = new Trunk();
            int id = vlan;
            if (id < 1 || id > 4094) {
                assertThrows(IllegalArgumentException.class, () -> trunk.assign(station(1), id));
                continue;
            }
            trunk.assign(station(1), id);
            trunk.assign(station(2), 4095 - id);
            trunk.assign(station(3), id);
            assertTrue(trunk.shareVlan(station(1), station(3)));
            assertFalse(trunk.shareVlan(station(1), station(2)) || trunk.shareVlan(station(2), station(1)));
            assertFalse(trunk.shareVlan(station(4), station(5)) || trunk.shareVlan(station(1), station(5)));
            assertEquals(List.of(id, 4095 - id), trunk.vlans());
        }
    }

    @Test
    public void leases() {
        Cidr subnet = Cidr.parse("192.168.1.16/28");
        LeasePool pool = new LeasePool(subnet, subnet.first().plus(5), 60);
        for (int host = 1; host < 15; host++) {
            Ipv4Address address = subnet.first().plus(host);
            assertEquals(0, pool.secondsLeft(address, host));
            if (host != 5) {
                assertEquals(Optional.of(address), pool.request(station(host), host));
                assertEquals(50, pool.secondsLeft(address, host + 10));
                assertEquals(0, pool.secondsLeft(address, host + 100));
            }
        }
        assertEquals(Optional.empty(), pool.request(station(20), 0));
        pool.release(station(9));
        assertEquals(Optional.of(subnet.first().plus(9)), pool.request(station(20), 0));
        assertEquals(Optional.empty(), pool.request(station(9), 0));
    }

    @Test
    public void connections() {
        int[] advancing = {Connection.SYN, Connection.ACK, Connection.FIN, 0, 0};
        for (int i = 0; i < ROUNDS; i++) {
            Connection connection = new Connection();
            int state = 0;
            for (int step = 0; step < 6; step++) {
                int flags = random.nextInt(32) & (random.nextInt(5) == 0 ? -1 : ~Connection.RST);
                connection.receive(flags);
                state = (flags & Connection.RST) != 0 ? 4 : state + Integer.signum(flags & advancing[state]);
                assertEquals(state, connection.state().ordinal());
            }
            int sequence = random.nextInt();
            int ahead = 1 + random.nextInt(1 << 30);
            assertTrue(Connection.isBefore(sequence, sequence + ahead));
            assertFalse(Connection.isBefore(sequence + ahead, sequence) || Connection.isBefore(sequence, sequence));
        }
    }

    @Test
    public void timers() {
        RetransmitTimer timer = new RetransmitTimer();
        for (int losses = 0; losses < 12; losses++) {
            assertEquals(1000, timer.timeout());
            for (int loss = 1; loss <= losses; loss++) {
                assertEquals(Math.min(1000 << loss, 60_000), timer.lost());
            }
            assertEquals(losses, timer.losses());
            timer.acknowledged();
        }
    }
}
