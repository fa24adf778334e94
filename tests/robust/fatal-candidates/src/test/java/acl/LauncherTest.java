package acl;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class LauncherTest {
    @Test
    public void starts() throws Exception {
        assertEquals(9, Launcher.start(7, 2));
        assertEquals(34, Launcher.start(30, 4));
    }
}
