import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class ChoiceTest {
    @Test
    public void remembersTheName() {
        Choice choice = new Choice();
        choice.choose(new Choice.Option("r", "reader"));
        assertEquals("reader", choice.chosen);
    }
}
