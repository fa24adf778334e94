package lan;

class HardwareTest {
    @org.junit.jupiter.api.Test
    void isLeftOutByItsName() {
        throw new AssertionError();
    }
}
