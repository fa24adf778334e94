import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class TunnelsTest {
    @Test
    public void lowTenant() {
        assertEquals(4926, Tunnels.portOf(137));
    }

    @Test
    public void highTenant() {
        assertEquals(7700, Tunnels.portOf(2911));
    }
}
