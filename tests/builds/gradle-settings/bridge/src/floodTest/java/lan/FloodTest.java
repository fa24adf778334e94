package lan;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotNull;

import org.junit.Test;

public class FloodTest {
    @Test
    public void noGroupSends() {
        assertNotNull("only the jar has it", Frame.class.getResource("/vendors.txt"));
        assertFalse(Frames.fromGroup().isValid());
    }
}
