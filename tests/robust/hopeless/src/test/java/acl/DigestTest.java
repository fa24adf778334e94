package acl;

import static org.junit.Assert.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.Test;

/** No patch passes it, and it makes the search slow. It leaves a mark once other values are tried. */
public class DigestTest {
    @Test
    public void digest() throws Exception {
        String digest = Digest.of(80, 7);
        if (!digest.equals("43cc")) {
            Files.writeString(Path.of("searching"), digest);
            Thread.sleep(100);
        }
        assertEquals(digest + "!", digest);
    }
}
