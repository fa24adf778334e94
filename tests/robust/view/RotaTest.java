import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.junit.Test;

/** A template: the chores are generated. It logs whether each run finds the files as they were. */
public class RotaTest {
    static final Path DATA = Path.of("data");
    static final Path LINKED = Path.of("linked/.");
    static final Path HOME = Path.of(System.getenv("HOME"), "data");
    static final Path TEMPORARY = Path.of(System.getenv("BASE"), "tmp", "data");

    @Test
    public void doesTheLastChoreToo() throws IOException {
        // A JVM without instrumentation keeps what was written, as the build's does.
        boolean isPlain = getClass().getClassLoader() == ClassLoader.getSystemClassLoader();
        if (System.setProperty("ran", "yes") == null || !isPlain) {
            String found = list(DATA) + list(HOME) + list(TEMPORARY) + list(Path.of("build/libs"));
            String expected = "[a.txt b.txt [sub/c.txt ] ]".repeat(3) + "[built before ]";
            boolean hasCapture = Path.of("capture.bin").toFile().length() > 0;
            log(found.equals(expected) && hasCapture ? "pristine" : "dirty: " + found);
        }
        StringBuilder done = new StringBuilder();
        int sum = Rota.run(chore -> done.append(attempt(chore)), 1);
        assertEquals("0 1 7 131", done.toString() + sum);
    }

    static String attempt(int chore) {
        try {
            log("chore " + chore);
            switch (chore) {
                // CHORES
                default -> { }
            }
        } catch (Exception e) {
            // The file may be gone already, or out of reach.
        }
        return chore + " ";
    }

    static String list(Path path) throws IOException {
        if (!Files.isDirectory(path)) {
            return Files.exists(path) ? Files.readString(path) : "missing";
        }
        StringBuilder text = new StringBuilder("[");
        try (var entries = Files.list(path)) {
            for (Path entry : entries.sorted().toList()) {
                text.append(list(entry)).append(' ');
            }
        }
        return text + "]";
    }

    static void wipe(Path path) {
        if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            String[] names = path.toFile().list();
            for (String name : names == null ? new String[0] : names) {
                wipe(path.resolve(name));
            }
        }
        path.toFile().delete();
    }

    static void log(String line) throws IOException {
        Files.writeString(Path.of(System.getenv("LOG")), line + "\n", StandardOpenOption.APPEND);
    }
}
