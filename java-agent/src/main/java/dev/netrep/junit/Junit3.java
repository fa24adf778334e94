package dev.netrep.junit;

import dev.netrep.runtime.Reflection;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import junit.extensions.TestDecorator;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestFailure;
import junit.framework.TestResult;
import junit.framework.TestSuite;

/** Finds tests in the style of JUnit 3, and runs them on a JUnit older than 4. */
final class Junit3 implements Framework {
    static boolean isTestCase(Class<?> type) {
        return TestCase.class.isAssignableFrom(type) && !Modifier.isAbstract(type.getModifiers())
                && Arrays.stream(type.getMethods()).anyMatch(method -> method.getName().startsWith("test"));
    }

    static Method suiteMethod(Class<?> type) {
        try {
            Method method = type.getMethod("suite");
            boolean fits = Modifier.isStatic(method.getModifiers()) && !Modifier.isAbstract(type.getModifiers())
                    && Test.class.isAssignableFrom(method.getReturnType()) && Reflection.open(method);
            return fits ? method : null;
        } catch (NoSuchMethodException e) {
            return null;
        }
    }

    /** Whether the class has a {@code suite} method that does more than gather tests which run anyway. */
    static boolean addsTests(Class<?> type, List<Class<?>> others) {
        try {
            return suiteMethod(type) != null && addsTests(testsOf(type), others);
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            // Running it will report the failure.
            return true;
        }
    }

    private static boolean addsTests(Test test, List<Class<?>> others) {
        if (test instanceof TestSuite) {
            TestSuite suite = (TestSuite) test;
            return Collections.list(suite.tests()).stream().anyMatch(each -> addsTests(each, others));
        }
        if (test instanceof TestDecorator) {
            return addsTests(((TestDecorator) test).getTest(), others);
        }
        // An adapter for a JUnit 4 class prints as that class's name.
        return test instanceof TestCase
                ? !others.contains(test.getClass()) || !isTestCase(test.getClass())
                : others.stream().noneMatch(other -> other.getName().equals(test.toString()));
    }

    private static Test testsOf(Class<?> type) throws ReflectiveOperationException {
        Method suite = suiteMethod(type);
        return suite == null ? new TestSuite(type) : (Test) suite.invoke(null);
    }

    @Override
    public List<Class<?>> discover(List<Class<?>> classes) {
        return classes.stream().filter(type -> isTestCase(type) || addsTests(type, classes))
                .collect(Collectors.toList());
    }

    @Override
    public void runClass(Class<?> type, Predicate<String> wanted, Listener listener) {
        if (!isTestCase(type) && suiteMethod(type) == null) {
            return;
        }
        TestResult outside = new TestResult() {
            @Override
            protected void run(TestCase test) {
                String id = test.getClass().getName() + '#' + test.getName() + '\t' + type.getName();
                if (wanted.test(id)) {
                    TestResult own = new TestResult();
                    listener.started(id);
                    test.run(own);
                    listener.finished(id, false, failure(own));
                }
            }
        };
        try {
            testsOf(type).run(outside);
        } catch (ReflectiveOperationException | LinkageError e) {
            outside.addError(null, e instanceof InvocationTargetException ? e.getCause() : e);
        }
        if (!outside.wasSuccessful()) {
            listener.finished(Framework.wholeClass(type.getName()), false, failure(outside));
        }
    }

    private static Throwable failure(TestResult result) {
        Enumeration<TestFailure> failures = result.errorCount() > 0 ? result.errors() : result.failures();
        return result.wasSuccessful() ? null : failures.nextElement().thrownException();
    }

    @Override
    public void runTest(String id, String locator, ClassLoader loader, Listener listener)
            throws ClassNotFoundException {
        runClass(Class.forName(locator, false, loader), id::equals, listener);
    }
}
