package acl;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.function.IntSupplier;
import org.easymock.EasyMock;
import org.junit.Assume;
import org.junit.Before;
import org.junit.BeforeClass;
import org.junit.Ignore;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** No class here is named like a test. */
public class Styles {
    static boolean top() {
        return new Ports(10, 20).contains(20);
    }

    public static class Old extends junit.framework.TestCase {
        public void testTop() {
            assertTrue(top());
        }
    }

    public abstract static class Base {
        @Test
        public void inherited() {
            assertTrue(top());
        }
    }

    public static class Derived extends Base {
    }

    @RunWith(Parameterized.class)
    public static class Table {
        @Parameterized.Parameter(0) public int port;
        @Parameterized.Parameter(1) public boolean inside;

        @Parameterized.Parameters(name = "port ({0})")
        public static List<Object[]> rows() {
            return List.of(new Object[][] {{9, false}, {10, true}, {15, true}, {20, true}, {21, false}});
        }

        @Test
        public void row() {
            assertEquals(inside, new Ports(10, 20).contains(port));
        }
    }

    public static class SetUp {
        @Before
        public void check() {
            assertTrue(top());
        }

        @Test
        public void after() {
        }
    }

    public static class ClassSetUp {
        @BeforeClass
        public static void check() {
            assertTrue(top());
        }

        @Test
        public void after() {
        }

        @Ignore
        @Test
        public void disabled() {
        }
    }

    public static class Timed {
        @Rule public final Timeout limit = Timeout.seconds(20);

        @Test
        public void byRule() {
            assertTrue(top());
        }
    }

    public static class Various {
        @Test(expected = IllegalStateException.class)
        public void expectsException() {
            if (top()) {
                throw new IllegalStateException();
            }
        }

        @Test
        public void asserts() {
            assert top();
        }

        @Test(timeout = 20_000)
        public void timed() {
            assertTrue(top());
        }

        @Test(timeout = 20_000)
        public void heavy() {
            Ports ports = new Ports(10, 20);
            int inside = 0;
            for (int i = 0; i < 120_000_000; i++) {
                inside += ports.contains(i & 15) ? 1 : 0;
            }
            assertEquals(45_000_000, inside);
        }

        @Test
        public void mocked() {
            IntSupplier port = EasyMock.createMock(IntSupplier.class);
            EasyMock.expect(port.getAsInt()).andReturn(20).once();
            EasyMock.replay(port);
            assertTrue(new Ports(10, 20).contains(port.getAsInt()));
            EasyMock.verify(port);
        }

        @Test
        public void assumes() {
            Assume.assumeTrue(false);
            assertTrue(!top());
        }

        @Ignore
        @Test
        public void disabled() {
            assertTrue(!top());
        }
    }
}
