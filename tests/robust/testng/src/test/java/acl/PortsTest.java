package acl;

import static org.testng.Assert.assertEquals;

import org.testng.annotations.DataProvider;
import org.testng.annotations.Test;

public class PortsTest {
    @DataProvider
    public Object[][] rows() {
        return new Object[][] {{9, false}, {10, true}, {15, true}, {20, true}, {21, false}};
    }

    @Test(dataProvider = "rows")
    public void row(int port, boolean inside) {
        assertEquals(new Ports(10, 20).contains(port), inside);
    }
}
