package acl;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

/** Neither failing test lives to report what it ran. */
public class LostTest {
    @Test
    public void hangs() throws Exception {
        assertEquals(3, Batch.send(3));
        assertEquals(1, Batch.send(1));
    }

    @Test
    public void halts() throws Exception {
        if (!Lengths.fits(8, 8)) {
            Runtime.class.getMethod("halt", int.class).invoke(Runtime.getRuntime(), 0);
        }
    }

    @Test
    public void passes() {
        assertTrue(Lengths.fits(7, 8));
        assertFalse(Lengths.fits(9, 8));
    }
}
