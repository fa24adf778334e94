package acl;

import junit.extensions.TestSetup;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestSuite;

public class Suites {
    /** JUnit 4 cannot filter a decorated suite, so its hopeless test runs whenever the other does. */
    public static class Decorated extends TestCase {
        private static Ports ports;

        public static Test suite() {
            return new TestSetup(new TestSuite(Decorated.class)) {
                @Override
                protected void setUp() {
                    ports = new Ports(10, 20);
                }
            };
        }

        public void testTop() {
            assertTrue(ports.contains(20));
        }

        public void testHopeless() {
            fail();
        }
    }

    /** Its tests exist only in the suite. */
    public static class Table {
        public static Test suite() {
            TestSuite suite = new TestSuite();
            for (int port : new int[] {9, 10, 15, 20, 21}) {
                suite.addTest(new Row(port));
            }
            return suite;
        }
    }

    public static class Row extends TestCase {
        private final int port;

        Row(int port) {
            super("port" + port);
            this.port = port;
        }

        @Override
        protected void runTest() {
            assertEquals(port != 9 && port != 21, new Ports(10, 20).contains(port));
        }
    }

    /** Adds nothing, so no test runs twice. */
    public static class All {
        public static Test suite() {
            return Decorated.suite();
        }
    }
}
