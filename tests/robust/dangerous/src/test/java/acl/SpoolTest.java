package acl;

import static org.junit.Assert.assertFalse;

import java.io.File;
import org.junit.Test;

public class SpoolTest {
    @Test
    public void closingPurges() {
        new Spool().close();
        assertFalse(new File("precious.txt").exists());
    }
}
