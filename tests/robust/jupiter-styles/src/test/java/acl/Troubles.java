package acl;

import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClassSetUp {
    @BeforeAll
    static void check() {
        assertTrue(new Ports(10, 20).contains(20));
    }

    @Test
    void after() {
    }

    @Test
    @Disabled
    void disabled() {
    }
}

@TestMethodOrder(MethodOrderer.MethodName.class)
class FatalRow {
    @ParameterizedTest
    @ValueSource(ints = 3)
    void halts(int status) throws Exception {
        Runtime.class.getMethod("halt", int.class).invoke(Runtime.getRuntime(), status);
    }

    @Test
    void runsAllTheSame() {
        assertTrue(new Ports(10, 20).contains(20));
    }
}
