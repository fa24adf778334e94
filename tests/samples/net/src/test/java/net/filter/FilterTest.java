package net.filter;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import net.address.Cidr;
import net.address.Ipv4Address;
import org.junit.Test;

public class FilterTest {
    private static final int TCP = 6;

    private static Flow flow(int protocol, String source, String destination, int port) {
        return new Flow(protocol, Ipv4Address.parse(source), 40000, Ipv4Address.parse(destination), port);
    }

    private static Rule rule(String name, int priority, int protocol, PortRange ports, Action action) {
        return new Rule(name, priority, protocol, Cidr.parse("10.0.0.0/8"), Cidr.parse("192.0.2.0/24"), ports, action);
    }

    @Test
    public void portRanges() {
        PortRange range = new PortRange(1000, 1009);
        assertFalse(range.contains(999));
        assertTrue(range.contains(1000));
        assertTrue(range.contains(1009));
        assertFalse(range.contains(1010));
        assertEquals(10, range.size());
    }

    @Test
    public void anyPort() {
        assertEquals(65536, PortRange.ANY.size());
        assertTrue(PortRange.ANY.contains(0));
    }

    @Test
    public void ruleMatchesEveryField() {
        Rule web = rule("web", 1, TCP, PortRange.single(80), Action.ALLOW);
        assertTrue(web.matches(flow(TCP, "10.1.1.1", "192.0.2.5", 80)));
        assertFalse(web.matches(flow(17, "10.1.1.1", "192.0.2.5", 80)));
        assertFalse(web.matches(flow(TCP, "11.1.1.1", "192.0.2.5", 80)));
        assertFalse(web.matches(flow(TCP, "10.1.1.1", "192.0.3.5", 80)));
        assertFalse(web.matches(flow(TCP, "10.1.1.1", "192.0.2.5", 81)));
    }

    @Test
    public void wildcardProtocol() {
        Rule all = rule("all", 1, Rule.ANY_PROTOCOL, PortRange.ANY, Action.ALLOW);
        assertTrue(all.matches(flow(17, "10.1.1.1", "192.0.2.5", 53)));
    }

    @Test
    public void deniesByDefault() {
        assertEquals(Action.DENY, new AccessList().decide(flow(TCP, "10.1.1.1", "192.0.2.5", 80)));
    }

    @Test
    public void lowestPriorityDecides() {
        AccessList list = new AccessList();
        list.add(rule("all", Integer.MAX_VALUE, TCP, PortRange.ANY, Action.ALLOW));
        list.add(rule("telnet", -10, TCP, PortRange.single(23), Action.REJECT));
        list.add(rule("low", 20, TCP, new PortRange(0, 79), Action.DENY));
        assertEquals(Action.REJECT, list.decide(flow(TCP, "10.1.1.1", "192.0.2.5", 23)));
        assertEquals(Action.DENY, list.decide(flow(TCP, "10.1.1.1", "192.0.2.5", 25)));
        assertEquals(Action.ALLOW, list.decide(flow(TCP, "10.1.1.1", "192.0.2.5", 80)));
    }

    @Test
    public void onlyRepliesToAllowedFlowsPass() {
        AccessList list = new AccessList();
        list.add(rule("web", 1, TCP, PortRange.single(80), Action.ALLOW));
        Flow allowed = flow(TCP, "10.1.1.1", "192.0.2.5", 80);
        Flow denied = flow(TCP, "10.1.1.1", "192.0.2.5", 22);
        list.decide(allowed);
        list.decide(denied);
        assertEquals(Action.ALLOW, list.decide(allowed.reversed()));
        assertEquals(Action.DENY, list.decide(denied.reversed()));
    }

    @Test
    public void countsAndRemovesRules() {
        AccessList list = new AccessList();
        for (int port = 1; port <= 3; port++) {
            list.add(rule("rule" + port, port, TCP, PortRange.single(port), port < 3 ? Action.ALLOW : Action.DENY));
        }
        assertEquals(2, list.count(Action.ALLOW));
        assertTrue(list.remove("rule1"));
        assertFalse(list.remove("rule9"));
        assertEquals(1, list.count(Action.ALLOW));
        assertEquals(1, list.count(Action.DENY));
    }

    @Test
    public void bucketLimitsBursts() {
        TokenBucket bucket = new TokenBucket(10, 1500);
        assertTrue(bucket.admit(1500, 0));
        assertFalse(bucket.admit(200, 10));
        assertFalse(bucket.admit(200, 15));
        assertTrue(bucket.admit(200, 20));
        assertFalse(bucket.admit(1501, 10_000));
    }

    @Test
    public void allowanceOfAFastLink() {
        assertEquals(500, new TokenBucket(10, 1500).allowance(50));
        assertEquals(7_500_000_000L, new TokenBucket(125_000, 1500).allowance(60_000));
    }
}
