package acl;

import static org.junit.Assert.fail;

import org.junit.Test;
import org.junit.experimental.categories.Category;

public class KindsTest {
    public interface Fast {}

    public interface Online {}

    public interface Remote extends Online {}

    public interface Slow {}

    @Test
    public void plain() {
        fail();
    }

    @Test
    @Category(Fast.class)
    public void fast() {
        fail();
    }

    @Test
    @Category({Fast.class, Remote.class})
    public void fastButRemote() {
        fail();
    }

    @Test
    @Category(Slow.class)
    public void slow() {
        fail();
    }
}
