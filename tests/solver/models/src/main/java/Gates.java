/** Each gate is shut, so that what a test does behind it runs on the models alone. */
public class Gates {
    public static boolean lists() {
        return false;
    }

    public static boolean queues() {
        return false;
    }

    public static boolean maps() {
        return false;
    }

    public static boolean sets() {
        return false;
    }

    public static boolean buffers() {
        return false;
    }

    public static boolean texts() {
        return false;
    }

    public static boolean streams() {
        return false;
    }

    public static boolean writers() {
        return false;
    }

    public static boolean addresses() {
        return false;
    }

    public static boolean numbers() {
        return false;
    }

    public static boolean reading() {
        return false;
    }

    public static boolean writing() {
        return false;
    }

    public static boolean frames() {
        return false;
    }

    public static boolean bits() {
        return false;
    }

    public static boolean checksums() {
        return false;
    }
}
