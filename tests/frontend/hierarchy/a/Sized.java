package a;

public interface Sized {
    int UNIT = 8;

    default int bits() {
        return UNIT;
    }

    interface Wide extends Sized {
        default int bits() {
            return 64;
        }
    }
}
