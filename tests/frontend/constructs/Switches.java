class Switches {
    static int dense(int code) {
        return switch (code) {
            case 1, 2 -> 10;
            case 4 -> 40;
            default -> -1;
        };
    }

    static int sparse(int type) {
        switch (type) {
            case 0x0800:
                type++;
            case 0x86dd:
                return type;
            default:
                return 0;
        }
    }
}
