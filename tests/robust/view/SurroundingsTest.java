import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.Test;
import org.mockito.Mockito;

/** What passes outside a view, and must pass inside. */
public class SurroundingsTest {
    static final class Sealed {
        int size() {
            return 1;
        }
    }

    @Test
    public void renamesAFolderThatWasThere() throws Exception {
        assertTrue(new File("folder").renameTo(new File("renamed")));
        assertEquals("inner", Files.readString(Path.of("renamed/inner.txt")));
        assertFalse(new File("folder").exists());
    }

    @Test
    public void makesAFolderAnew() {
        assertTrue(new File("cache/old.txt").delete() && new File("cache").delete() && new File("cache").mkdir());
        assertEquals(0, new File("cache").list().length);
    }

    @Test
    public void movesATemporaryFileIntoTheProjectAtOnce() throws Exception {
        Path draft = Files.writeString(Files.createTempFile("draft", null), "new");
        assertEquals("new", Files.readString(Files.move(draft, Path.of("kept.txt"), StandardCopyOption.ATOMIC_MOVE)));
    }

    @Test
    public void writesBesideItsClass() throws Exception {
        Path own = Path.of(getClass().getResource("SurroundingsTest.class").toURI());
        Files.writeString(own.resolveSibling("output.txt"), "written");
        assertEquals(7, getClass().getResourceAsStream("output.txt").readAllBytes().length);
    }

    @Test
    public void usesDevicesAndSharedMemory() throws Exception {
        Files.writeString(Path.of("/dev/null"), "gone");
        Files.delete(Files.writeString(Files.createTempFile(Path.of("/dev/shm"), "ring", null), "shared"));
    }

    @Test
    public void readsTheProjectsNeighbours() throws Exception {
        assertEquals("next door", Files.readString(Path.of("../neighbour.txt")));
        assertEquals("next door", Files.readString(Path.of("link.txt")));
    }

    @Test
    public void isTheSameUserWithTheSameRights() throws Exception {
        int user = (Integer) Files.getAttribute(Files.createFile(Path.of("own.txt")), "unix:uid");
        assertEquals(Integer.getInteger("user").intValue(), user);
        assertTrue(new File("own.txt").setReadOnly());
        assertEquals(user == 0, new File("own.txt").canWrite());
    }

    @Test
    public void sharesItsFilesWithItsChildrenAndCanEndThem() throws Exception {
        assertEquals(0, new ProcessBuilder("sh", "-c", "echo child > child.txt").start().waitFor());
        assertEquals("child\n", Files.readString(Path.of("child.txt")));
        assertEquals(137, new ProcessBuilder("sleep", "300").start().destroyForcibly().waitFor());
    }

    @Test
    public void triesToEndTheBystander() {
        ProcessHandle.of(Long.getLong("bystander")).ifPresent(ProcessHandle::destroyForcibly);
    }

    @Test
    public void attachesAnAgentToItself() {
        assertEquals(0, Mockito.mock(Sealed.class).size());
    }
}
