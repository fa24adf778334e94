package acl;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.locks.LockSupport;
import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.runners.MethodSorters;

@FixMethodOrder(MethodSorters.NAME_ASCENDING)
public class UnrulyTest {
    private static Ports shared;

    private final Ports ports = new Ports(10, 20);

    @Test
    public void a_preparesTheNext() {
        shared = ports;
    }

    @Test
    public void b_needsTheOneBefore() {
        assertTrue(shared.contains(12));
    }

    @Test
    public void readsItsSurroundings() throws Exception {
        assertEquals(-1, System.in.read());
        assertEquals("two words, lab", System.getProperty("site") + ", " + System.getProperty("zone"));
        assertTrue(ports.contains(Integer.parseInt(System.getenv("TOP_PORT"))));
        assertTrue(ports.contains(Integer.parseInt(Files.readString(Path.of("expected.txt")).trim())));
    }

    @Test
    public void writesAFile() throws Exception {
        Path file = Path.of("scratch.txt");
        Files.writeString(file, "busy", StandardOpenOption.CREATE_NEW);
        try {
            assertTrue(ports.contains(20));
        } finally {
            Files.delete(file);
        }
    }

    @Test
    public void floodsItsOutput() throws Exception {
        byte[] noise = "{\"Ok\":null}\n".repeat(100_000).getBytes();
        new FileOutputStream(FileDescriptor.out).write(noise);
        for (int i = 0; i < 20; i++) {
            System.out.write(noise);
            System.err.write(noise);
        }
        assertFalse(ports.contains(21));
    }

    @Test
    public void bindsAFixedPort() throws Exception {
        int port = Integer.parseInt(System.getenv("FIXED_PORT"));
        try (ServerSocket server = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            assertTrue(server.isBound() && ports.contains(20));
        }
    }

    @Test
    public void leavesAThread() {
        new Thread(() -> {
            while (true) {
                LockSupport.parkNanos(50_000_000);
                ports.contains(3);
            }
        }).start();
        assertFalse(ports.contains(9));
    }

    @Test
    public void wasAlreadyBroken() {
        assertEquals("unrelated", String.valueOf(1));
    }
}
