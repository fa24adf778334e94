import static org.junit.Assert.assertEquals;
import static org.junit.Assert.fail;

import java.util.List;
import java.util.Map;
import org.junit.Test;

public class ConstructsTest {
    /** Fails after checking everything, so that every statement is a suspect and no patch exists. */
    @Test
    public void failsAtItsEnd() {
        Constructs constructs = new Constructs();
        assertEquals("533870910 3.5x-63-591.5negative[I", constructs.numbers((byte) -3, 'x', 1.5f, 4));
        assertEquals(24, constructs.flow("abc", Constructs.Level.HIGH));
        assertEquals("a11213v4Range[low=0, high=2]", constructs.functions(List.of(2, 1), Map.of("k", 'v')));
        fail("the end");
    }
}
