package firewall;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Before;
import org.junit.Test;

public class FirewallTest {
    private static final String ADMIN = "02:00:00:00:00:0a";
    private static final String PRINTER = "02:00:00:00:00:0b";
    private static final String STRANGER = "02:00:00:00:00:0c";

    private final Firewall firewall = new Firewall();

    @Before
    public void addRules() {
        firewall.add(new Rule(MacAddress.parse(ADMIN), 23, false));
        firewall.add(new Rule(MacAddress.parse(ADMIN), Rule.ANY_PORT, true));
        firewall.add(new Rule(MacAddress.parse(PRINTER), 631, true));
    }

    @Test
    public void acceptsWhatARuleAllows() {
        assertTrue(accepts(ADMIN, 22));
        assertTrue(accepts(PRINTER, 631));
    }

    @Test
    public void theFirstMatchingRuleDecides() {
        assertFalse(accepts(ADMIN, 23));
    }

    @Test
    public void dropsOtherPorts() {
        assertFalse(accepts(PRINTER, 22));
    }

    @Test
    public void dropsOtherHosts() {
        assertFalse(accepts(STRANGER, 631));
    }

    private boolean accepts(String source, int port) {
        return firewall.accepts(new Packet(MacAddress.parse(source), port));
    }
}
