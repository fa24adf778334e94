import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class MeterTest {
    @Test
    public void countsBitsOnAnotherThread() throws Exception {
        Meter meter = new Meter(5);
        Thread thread = new Thread(meter);
        thread.start();
        thread.join();
        assertEquals(40, meter.total());
    }
}
