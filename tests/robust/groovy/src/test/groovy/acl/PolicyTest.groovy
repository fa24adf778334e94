package acl

import org.junit.Test

class PolicyTest {
    @Test
    void admits() {
        assert [9, 10, 15, 20, 21].findAll { Policy.admits(it) } == [10, 15, 20]
    }

    @Test
    void cost() {
        assert Policy.cost(2) == 3
    }
}
