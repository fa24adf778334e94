package acl;

import static org.junit.Assert.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.Test;

/** Each test counts its runs in a file, so that it flakes in the same way every time. */
public class FlakyTest {
    private static long run(String name) throws Exception {
        Path file = Path.of(name + ".runs");
        long runs = Files.exists(file) ? Files.size(file) + 1 : 1;
        Files.write(file, new byte[(int) runs]);
        return runs;
    }

    @Test
    public void failsEveryOtherTime() throws Exception {
        assertTrue(new Ports(1, 5).contains(3) && run("other") % 2 == 0);
    }

    @Test
    public void failsTheFirstTimes() throws Exception {
        assertTrue(new Ports(1, 5).contains(3) && run("first") > 40);
    }

    @Test
    public void passesOnlyOnce() throws Exception {
        assertTrue(new Ports(1, 5).contains(3) && run("once") == 1);
    }
}
