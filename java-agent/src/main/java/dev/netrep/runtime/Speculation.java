package dev.netrep.runtime;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/**
 * Fences a call that the worker makes for one of many candidates. The call is abandoned if it takes
 * long, comes back to a hole or touches a mock, which would count it.
 */
public final class Speculation {
    /** Whether calls in the project need to show their receivers. */
    public static final boolean PROJECT_HAS_MOCKS = has("org/easymock/EasyMock.class")
            || has("org/mockito/Mockito.class") || has("org/jmock/Mockery.class");

    private static final long STEPS = 5000;
    private static final Runaway ABANDONED = new Runaway("a speculative call was abandoned", false);
    private static final Method IS_MOCKITO_MOCK = mockitoTest();
    private static final ClassValue<Boolean> GENERATED = new ClassValue<Boolean>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            String name = type.getName();
            return Proxy.isProxyClass(type) || name.contains("$MockitoMock") || name.contains("$EasyMock")
                    || name.contains("$$") && !name.contains("$$Lambda");
        }
    };

    private static Thread thread;
    private static long savedFuel;
    private static boolean abandoned;

    private Speculation() {
    }

    private static boolean has(String resource) {
        return ClassLoader.getSystemResource(resource) != null;
    }

    /** Mockito's inline mocks have the mocked class itself, so only Mockito can tell them. */
    private static Method mockitoTest() {
        try {
            return Class.forName("org.mockito.internal.util.MockUtil", false, ClassLoader.getSystemClassLoader())
                    .getMethod("isMock", Object.class);
        } catch (ReflectiveOperationException | LinkageError e) {
            return null;
        }
    }

    private static boolean isMock(Object object) {
        if (GENERATED.get(object.getClass())) {
            return true;
        }
        try {
            return IS_MOCKITO_MOCK != null && object.getClass().getClassLoader() != null
                    && Boolean.TRUE.equals(IS_MOCKITO_MOCK.invoke(null, object));
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            return false;
        }
    }

    /** Returns false, and begins nothing, if the receiver is a mock. It is null for a static call. */
    public static boolean begin(Object receiver) {
        if (receiver != null && isMock(receiver)) {
            return false;
        }
        thread = Thread.currentThread();
        abandoned = false;
        savedFuel = Probe.swapFuel(STEPS);
        return true;
    }

    /** Returns whether the call's result counts. */
    public static boolean end() {
        Probe.swapFuel(savedFuel);
        thread = null;
        return !abandoned;
    }

    public static void receiver(Object receiver) {
        if (thread != null && receiver != null && isOnThisThread() && !Probe.inInitializer() && isMock(receiver)) {
            refuse();
        }
    }

    static boolean isRunning() {
        return thread != null;
    }

    static boolean isOnThisThread() {
        return thread == Thread.currentThread();
    }

    static void refuse() {
        if (isOnThisThread()) {
            abandoned = true;
            throw ABANDONED;
        }
    }
}
