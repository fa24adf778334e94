package acl

import org.junit.Assert.assertEquals
import org.junit.Test

class PolicyTest {
    @Test
    fun `admits (the whole range)`() {
        assertEquals(listOf(10, 15, 20), listOf(9, 10, 15, 20, 21).filter(Policy::admits))
    }

    @Test
    fun cost() {
        assertEquals(3, Policy.cost(2))
    }
}
