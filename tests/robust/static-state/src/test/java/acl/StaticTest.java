package acl;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class StaticTest {
    @Test
    public void idsCountUp() {
        assertEquals(1, Registry.idOf("a"));
        assertEquals(2, Registry.idOf("b"));
        assertEquals(3, Registry.idOf("c"));
        assertEquals(1, Registry.idOf("a"));
    }

    @Test
    public void lowBit() {
        assertEquals(1, Masks.bit(0));
    }

    @Test
    public void highBit() {
        assertEquals(128, Masks.bit(7));
    }
}
