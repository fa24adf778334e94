package leases;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** Runs only where another module scans this one's test jar, and sets the property. */
class RangeContract {
    @Test
    void hasBothEnds() {
        Range range = Ranges.upTo(Integer.getInteger("last.host"));
        for (int host = 0; host < 30; host++) {
            assertEquals(10 <= host && host <= 20, range.has(host));
        }
    }
}
