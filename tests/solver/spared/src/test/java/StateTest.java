import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.Test;

public class StateTest {
    @Test
    public void firstLine() {
        StringWriter sink = new StringWriter();
        new Stuffer(new PrintWriter(sink)).put('.');
        assertEquals("..", sink.toString());
    }

    @Test
    public void fullWindow() {
        expectSize(8);
    }

    @Test
    public void hops() {
        assertTrue(Bounds.sent() == 6 & Bounds.accepted() == 6);
    }

    private static void expectSize(int size) {
        assertTrue(Window.admits(size));
        assertEquals(1, Window.spare(size - 1));
    }
}
