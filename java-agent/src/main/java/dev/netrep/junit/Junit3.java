package dev.netrep.junit;

import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestResult;
import junit.framework.TestSuite;

/** Runs test cases on a JUnit older than 4. */
final class Junit3 implements Framework {
    static boolean isTestCase(Class<?> type) {
        return TestCase.class.isAssignableFrom(type) && !Modifier.isAbstract(type.getModifiers())
                && java.util.Arrays.stream(type.getMethods()).anyMatch(method -> method.getName().startsWith("test"));
    }

    @Override
    public List<Class<?>> discover(List<Class<?>> classes) {
        return classes.stream().filter(Junit3::isTestCase).toList();
    }

    @Override
    public void runClass(Class<?> type, Predicate<String> wanted, Listener listener) {
        if (!isTestCase(type)) {
            return;
        }
        for (Test test : Collections.list(new TestSuite(type).tests())) {
            String id = type.getName() + '#' + ((TestCase) test).getName() + '\t' + type.getName();
            if (wanted.test(id)) {
                TestResult result = new TestResult();
                listener.started(id);
                test.run(result);
                var failures = result.errorCount() > 0 ? result.errors() : result.failures();
                listener.finished(id, false, result.wasSuccessful() ? null : failures.nextElement().thrownException());
            }
        }
    }

    @Override
    public void runTest(String id, String locator, ClassLoader loader, Listener listener)
            throws ClassNotFoundException {
        runClass(Class.forName(locator, false, loader), id::equals, listener);
    }
}
