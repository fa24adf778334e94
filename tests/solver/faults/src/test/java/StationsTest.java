import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class StationsTest {
    @Test
    public void learnsTheSource() {
        Stations stations = new Stations();
        for (int station = 1; station <= 40; station++) {
            stations.table().put(1000L + station, station);
        }
        stations.learn(0xa1, 0xb2, 3);
        assertEquals(Integer.valueOf(3), stations.table().get(0xa1L));
    }
}
