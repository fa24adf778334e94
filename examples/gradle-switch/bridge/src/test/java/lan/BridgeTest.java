package lan;

import static org.junit.Assert.assertEquals;

import java.util.List;
import org.junit.Test;

public class BridgeTest {
    private static final long LAPTOP = 0x02000000000aL;
    private static final long SERVER = 0x02000000000bL;
    private static final long BROADCAST = 0xffffffffffffL;
    private static final long MULTICAST = 0x01005e000001L;

    private final Bridge bridge = new Bridge(Integer.getInteger("bridge.ports"));

    @Test
    public void floodsUntilItHasLearned() {
        assertEquals(List.of(1, 2, 3), bridge.forward(new Frame(LAPTOP, SERVER), 0));
        assertEquals(List.of(0), bridge.forward(new Frame(SERVER, LAPTOP), 2));
    }

    @Test
    public void floodsGroupAddresses() {
        assertEquals(List.of(0, 2, 3), bridge.forward(new Frame(LAPTOP, BROADCAST), 1));
        assertEquals(List.of(0, 1, 2), bridge.forward(new Frame(SERVER, MULTICAST), 3));
    }

    @Test
    public void dropsFramesFromGroupAddresses() {
        assertEquals(List.of(), bridge.forward(new Frame(MULTICAST, SERVER), 1));
        assertEquals(List.of(), bridge.forward(new Frame(BROADCAST, BROADCAST), 1));
    }
}
