package leases;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** Only a suite reaches it. */
class PoolChecks {
    @Test
    void countsBothEnds() {
        assertEquals(11, Pool.size(Ranges.upTo(SetUp.lastHost)));
        assertEquals(1, Pool.size(new Range(7, 7)));
        assertEquals(254, Pool.size(new Range(1, 254)));
    }
}
