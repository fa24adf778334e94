import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.Properties;
import org.junit.Test;

public class PortsTest {
    @Test
    public void weighs() {
        assertEquals(10, Ports.weight(3));
    }

    @Test
    public void opens() {
        Properties settings = new Properties();
        settings.setProperty("scope", "client");
        assertTrue(Ports.isOpen(settings));
    }

    @Test
    public void shares() {
        assertEquals(0.5, Ports.share(5), 1e-9);
    }
}
