package router;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import java.io.File;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;

class SettingsCheck {
    @Test
    void runsAsTheBuildWouldRunIt(TestInfo info) throws Exception {
        assertEquals("runsAsTheBuildWouldRunIt (TestInfo)", info.getDisplayName());
        assertEquals("test-1-1", System.getProperty("database"));
        assertEquals("\n", System.lineSeparator());
        Class.forName("org.hamcrest.Matcher");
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
}
