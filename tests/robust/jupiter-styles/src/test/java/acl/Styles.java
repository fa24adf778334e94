package acl;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.time.Duration;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mockito.MockedStatic;
import org.mockito.Mockito;

class Styles {
    private final Ports ports = new Ports(10, 20);

    @ParameterizedTest
    @CsvSource({"9, false", "10, true", "20, true", "21, false"})
    void row(int port, boolean inside) {
        assertEquals(inside, ports.contains(port));
    }

    @TestFactory
    Stream<DynamicTest> each() {
        return IntStream.of(15, 20).mapToObj(
                port -> DynamicTest.dynamicTest("port " + port, () -> assertTrue(ports.contains(port))));
    }

    @Nested
    class Inner {
        @BeforeEach
        void check() {
            assertTrue(ports.contains(20));
        }

        @Test
        void after() {
        }
    }

    @Test
    @Timeout(60)
    void timed() {
        assertTimeoutPreemptively(Duration.ofSeconds(60), () -> assertTrue(ports.contains(20)));
    }

    @Test
    void mocked() {
        Gate.Audit audit = Mockito.mock(Gate.Audit.class);
        try (MockedStatic<Gate.Clock> clock = Mockito.mockStatic(Gate.Clock.class)) {
            clock.when(Gate.Clock::hour).thenReturn(9);
            assertTrue(Gate.admits(audit, 20));
        }
        Mockito.verify(audit).record(20);
        Mockito.verifyNoMoreInteractions(audit);
    }

    @Test
    void assumes() {
        assumeTrue(false);
        assertFalse(ports.contains(20));
    }

    @Test
    @Disabled
    void disabled() {
        assertFalse(ports.contains(20));
    }
}
