package net.tcp;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

public class TcpTest {
    private final Connection connection = new Connection();

    @Test
    public void handshakeAndClose() {
        connection.receive(Connection.SYN);
        assertEquals(Connection.State.SYN_RECEIVED, connection.state());
        connection.receive(Connection.ACK);
        assertEquals(Connection.State.ESTABLISHED, connection.state());
        connection.receive(Connection.ACK);
        assertEquals(Connection.State.ESTABLISHED, connection.state());
        connection.receive(Connection.FIN | Connection.ACK);
        assertEquals(Connection.State.CLOSE_WAIT, connection.state());
    }

    @Test
    public void aStrayAckOpensNothing() {
        connection.receive(Connection.ACK);
        assertEquals(Connection.State.LISTEN, connection.state());
    }

    @Test
    public void resetCloses() {
        connection.receive(Connection.SYN);
        connection.receive(Connection.RST | Connection.ACK);
        assertEquals(Connection.State.CLOSED, connection.state());
    }

    @Test
    public void sequenceNumbersWrap() {
        assertTrue(Connection.isBefore(100, 200));
        assertFalse(Connection.isBefore(200, 100));
        assertFalse(Connection.isBefore(200, 200));
        assertTrue(Connection.isBefore(Integer.MAX_VALUE - 5, Integer.MIN_VALUE + 5));
        assertTrue(Connection.isBefore(-5, 5));
    }

    @Test
    public void timerBacksOff() {
        RetransmitTimer timer = new RetransmitTimer();
        assertEquals(2_000, timer.lost());
        assertEquals(4_000, timer.lost());
        for (int i = 0; i < 5; i++) {
            timer.lost();
        }
        assertEquals(60_000, timer.timeout());
    }

    @Test
    public void timerStartsOverAfterAnAck() {
        RetransmitTimer timer = new RetransmitTimer();
        timer.lost();
        timer.lost();
        timer.acknowledged();
        assertEquals(0, timer.losses());
        assertEquals(RetransmitTimer.INITIAL_MILLIS, timer.timeout());
    }
}
