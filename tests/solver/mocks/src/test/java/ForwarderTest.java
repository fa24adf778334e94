import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.mockito.InjectMocks;
import org.mockito.Mock;
import org.mockito.MockitoAnnotations;

class ForwarderTest {
    @Mock
    private Forwarder.Switch target;
    @InjectMocks
    private Forwarder forwarder;

    @BeforeEach
    void setUp() {
        MockitoAnnotations.openMocks(this);
        when(target.portCount()).thenReturn(8);
    }

    @Test
    void sendsToTheLastPort() {
        forwarder.sendToLast();
        verify(target).send(8);
    }

    @Test
    void lastPortIsValid() {
        assertTrue(forwarder.isValid(8), "ports count from 1");
    }
}
