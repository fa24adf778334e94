package acl;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

public class PortsTest {
    private final Ports ports = new Ports(10, 20);

    @Test
    public void includesBothEnds() {
        assertTrue(ports.contains(10));
        assertTrue(ports.contains(20));
    }

    @Test
    public void excludesTheRest() {
        assertTrue(ports.contains(15));
        assertFalse(ports.contains(9));
        assertFalse(ports.contains(21));
    }
}
