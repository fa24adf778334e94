package acl;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import org.junit.Test;

public class FatalTest {
    @Test
    public void exits() {
        System.exit(0);
    }

    @Test
    public void halts() throws Exception {
        Runtime.class.getMethod("halt", int.class).invoke(Runtime.getRuntime(), 0);
    }

    @Test
    public void deadlocks() throws Exception {
        Thread.currentThread().join();
    }

    @Test
    public void exhaustsMemory() {
        List<long[]> hoard = new ArrayList<>();
        while (true) {
            hoard.add(new long[1 << 20]);
        }
    }

    @Test
    public void crashes() throws Exception {
        Field field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        ((sun.misc.Unsafe) field.get(null)).putLong(0, 0);
    }
}
