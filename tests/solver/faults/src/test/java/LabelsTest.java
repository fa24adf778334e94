import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class LabelsTest {
    @Test
    public void shortLabel() {
        assertEquals(0x1234, Labels.flowLabel(0x6ff01234));
    }

    @Test
    public void longLabel() {
        assertEquals(0xabcde, Labels.flowLabel(0x600abcde));
    }
}
