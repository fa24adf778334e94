package acl;

public final class Gate {
    public static final class Clock {
        public static int hour() {
            return -1;
        }
    }

    public static final class Audit {
        public void record(int port) {
        }
    }

    public static boolean admits(Audit audit, int port) {
        audit.record(port);
        return new Ports(10, 20).contains(port) && Clock.hour() >= 8;
    }
}
