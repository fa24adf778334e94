package leases;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class LocaleTest {
    @Test
    void thePropertyComesTooLateForTheLocale() {
        assertEquals("de", System.getProperty("user.language"));
        assertEquals("0.5", String.format("%.1f", 0.5));
    }
}
