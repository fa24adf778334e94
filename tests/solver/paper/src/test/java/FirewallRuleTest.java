import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

public class FirewallRuleTest {
    private static FirewallRule to(long address) {
        FirewallRule rule = new FirewallRule();
        rule.any_dl_dst = false;
        rule.dl_dst = MacAddress.of(address);
        return rule;
    }

    @Test
    public void sameDestination() {
        assertTrue(to(1).isSameAs(to(1)));
    }

    @Test
    public void otherDestination() {
        assertFalse(to(1).isSameAs(to(2)));
    }
}
