package acl;

import java.util.ArrayList;
import java.util.List;

class Modes {
    static int run(int mode) throws Exception {
        List<long[]> hoard = new ArrayList<>();
        switch (mode) {
            case 0 -> System.exit(0);
            case 1 -> {
                java.lang.reflect.Field field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
                field.setAccessible(true);
                ((sun.misc.Unsafe) field.get(null)).putLong(0, 0);
            }
            case 2 -> Runtime.class.getMethod("halt", int.class).invoke(Runtime.getRuntime(), 0);
            case 3 -> Thread.currentThread().join();
            case 5 -> run(mode);
            case 7 -> {
                while (true) {
                    hoard.add(new long[1 << 20]);
                }
            }
            default -> { }
        }
        return mode;
    }
}
