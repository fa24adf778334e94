package router;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class SubnetTest {
    private final Subnet subnet = new Subnet("192.0.2.0", 25);

    @Test
    void endsAtItsLastAddress() {
        assertTrue(subnet.contains(Subnet.address("192.0.2.127")));
        assertFalse(subnet.contains(Subnet.address("192.0.2.128")));
    }

    @Test
    void isNotNarrowerThanItself() {
        assertFalse(subnet.isNarrowerThan(subnet));
    }
}
