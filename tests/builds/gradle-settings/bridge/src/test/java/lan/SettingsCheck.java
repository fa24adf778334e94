package lan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import java.io.File;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SettingsCheck {
    @Test
    void runsAsTheBuildWouldRunIt() throws Exception {
        assertEquals("two words", System.getProperty("site"));
        assertEquals("say \"hi\" \\ <b>", System.getProperty("motd"));
        assertTrue(new File(System.getProperty("late")).isFile());
        assertEquals("strict", System.getenv("ROUTER_MODE"));
        assertEquals("test", new File("").getAbsoluteFile().getName());
        assertTrue(java.net.URI.class.getDeclaredField("scheme").trySetAccessible());
        assertTrue(getClass().desiredAssertionStatus());
    }

    @Test
    @Tag("slow")
    void isLeftOutByItsTag() {
        fail();
    }

    @Test
    void isLeftOutByTheFilter() {
        fail();
    }
}
