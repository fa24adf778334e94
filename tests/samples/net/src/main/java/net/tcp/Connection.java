package net.tcp;

/** The passive side of a TCP connection, as a firewall tracks it. */
public final class Connection {
    public static final int FIN = 0x01;
    public static final int SYN = 0x02;
    public static final int RST = 0x04;
    public static final int ACK = 0x10;

    /** The states that a server passes through. */
    public enum State {
        LISTEN, SYN_RECEIVED, ESTABLISHED, CLOSE_WAIT, CLOSED
    }

    private State state = State.LISTEN;

    public State state() {
        return state;
    }

    public void receive(int flags) {
        if ((flags & RST) != 0) {
            state = State.CLOSED;
            return;
        }
        switch (state) {
            case LISTEN:
                if ((flags & SYN) != 0) {
                    state = State.SYN_RECEIVED;
                }
                break;
            case SYN_RECEIVED:
                if ((flags & ACK) != 0) {
                    state = State.ESTABLISHED;
                }
                break;
            case ESTABLISHED:
                if ((flags & FIN) != 0) {
                    state = State.CLOSE_WAIT;
                }
                break;
            default:
                break;
        }
    }

    /** Compares sequence numbers, which wrap around. */
    public static boolean isBefore(int sequence, int other) {
        return sequence - other < 0;
    }
}
