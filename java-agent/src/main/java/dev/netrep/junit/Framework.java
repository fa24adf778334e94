package dev.netrep.junit;

import java.util.List;
import java.util.function.Predicate;

/** One test framework. Its class is loaded only if the project has that framework. */
interface Framework {
    /** The id of a failure that belongs to none of a class's tests. */
    static String wholeClass(String className) {
        return className + "#(class)\t" + className;
    }

    /** The classes that hold tests of this framework. */
    List<Class<?>> discover(List<Class<?>> classes);

    /** Runs those of the class's tests, if it has any, whose ids are wanted. */
    void runClass(Class<?> type, Predicate<String> wanted, Listener listener);

    /** {@code locator} is the part of the id after its tab. */
    void runTest(String id, String locator, ClassLoader loader, Listener listener) throws ClassNotFoundException;
}
