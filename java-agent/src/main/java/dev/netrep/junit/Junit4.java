package dev.netrep.junit;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.junit.Ignore;
import org.junit.experimental.categories.Category;
import org.junit.runner.Description;
import org.junit.runner.Request;
import org.junit.runner.RunWith;
import org.junit.runner.Runner;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.manipulation.NoTestsRemainException;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;
import org.junit.runner.notification.RunNotifier;
import org.junit.runners.Suite;

/** Runs JUnit 3 and 4 tests with the project's own JUnit 4. */
final class Junit4 implements Framework {
    /** Parameters that print as their address would give a test a new name on every run. */
    private static final Pattern ADDRESS = Pattern.compile("@[0-9a-f]{5,8}\\b");

    /** Null when the build does not filter by category. */
    private final Predicate<Set<String>> categories;

    Junit4(List<String> includeCategories, List<String> excludeCategories) {
        if (includeCategories.isEmpty()) {
            categories = excludeCategories.isEmpty() ? null : Categories.anyOf(excludeCategories).negate();
        } else {
            categories = Categories.anyOf(includeCategories).and(Categories.anyOf(excludeCategories).negate());
        }
    }

    private static boolean isTestClass(Class<?> type) {
        if (Modifier.isAbstract(type.getModifiers())
                || type.isMemberClass() && !Modifier.isStatic(type.getModifiers())) {
            return false;
        }
        if (type.isAnnotationPresent(RunWith.class) || Junit3.isTestCase(type)) {
            return true;
        }
        for (Method method : type.getMethods()) {
            if (method.isAnnotationPresent(org.junit.Test.class)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public List<Class<?>> discover(List<Class<?>> classes) {
        List<Class<?>> found = new ArrayList<>();
        for (Class<?> type : classes) {
            if (isTestClass(type) || Junit3.addsTests(type, classes)) {
                found.add(type);
            }
        }
        found.removeIf(type -> onlyRepeats(type, classes));
        return found;
    }

    /** Whether the class is a suite with no set-up, all of whose members run by themselves anyway. */
    private static boolean onlyRepeats(Class<?> type, List<Class<?>> classes) {
        RunWith runner = type.getAnnotation(RunWith.class);
        try {
            Suite.SuiteClasses members = type.getAnnotation(Suite.SuiteClasses.class);
            return members != null && runner != null && runner.value() == Suite.class
                    && type.getSuperclass() == Object.class
                    && type.getDeclaredMethods().length + type.getDeclaredFields().length == 0
                    && Arrays.stream(members.value()).allMatch(each -> classes.contains(each) && isTestClass(each));
        } catch (TypeNotPresentException e) {
            // Running the class reports that.
            return false;
        }
    }

    @Override
    public void runClass(Class<?> type, Predicate<String> wanted, Listener listener) {
        if (isTestClass(type) || Junit3.suiteMethod(type) != null) {
            run(type, wanted, listener);
        }
    }

    @Override
    public void runTest(String id, String locator, ClassLoader loader, Listener listener)
            throws ClassNotFoundException {
        boolean whole = id.contains("#initializationError\t");
        run(Class.forName(locator, false, loader), other -> whole || other.equals(id), listener);
    }

    private void run(Class<?> type, Predicate<String> wanted, Listener listener) {
        Runner runner = Request.aClass(type).getRunner();
        Filter filter = new Filter() {
            @Override
            public boolean shouldRun(Description description) {
                for (Description child : description.getChildren()) {
                    if (shouldRun(child)) {
                        return true;
                    }
                }
                return description.isTest() && wanted.test(id(description, type)) && inCategories(description);
            }

            @Override
            public String describe() {
                return "the selected tests";
            }
        };
        try {
            filter.apply(runner);
        } catch (NoTestsRemainException e) {
            return;
        }
        RunNotifier notifier = new RunNotifier();
        notifier.addListener(new Bridge(type, wanted, listener));
        runner.run(notifier);
    }

    private boolean inCategories(Description test) {
        if (categories == null) {
            return true;
        }
        Set<String> names = new HashSet<>();
        addCategories(test.getAnnotation(Category.class), names);
        if (test.getTestClass() != null) {
            addCategories(test.getTestClass().getAnnotation(Category.class), names);
        }
        return categories.test(names);
    }

    private static void addCategories(Category category, Set<String> names) {
        for (Class<?> marker : category == null ? new Class<?>[0] : category.value()) {
            addWithSupertypes(marker, names);
        }
    }

    private static void addWithSupertypes(Class<?> marker, Set<String> names) {
        if (marker != null && names.add(marker.getName())) {
            addWithSupertypes(marker.getSuperclass(), names);
            for (Class<?> parent : marker.getInterfaces()) {
                addWithSupertypes(parent, names);
            }
        }
    }

    private static String id(Description description, Class<?> root) {
        String display = description.getDisplayName();
        int open = display.lastIndexOf('(');
        if (open < 0 || !display.endsWith(")")) {
            return Framework.wholeClass(root.getName());
        }
        String name = display.substring(open + 1, display.length() - 1) + '#' + display.substring(0, open);
        if (name.indexOf('@') >= 0) {
            name = ADDRESS.matcher(name).replaceAll("");
        }
        return name.replace('\t', ' ') + '\t' + root.getName();
    }

    /** Not every runner heeds a filter: a decorated or nested suite of JUnit 3 runs whole. */
    private static final class Bridge extends RunListener {
        private final Class<?> root;
        private final Predicate<String> wanted;
        private final Listener listener;
        private final Set<String> finished = new HashSet<>();
        private boolean running;
        private boolean skipped;
        private Throwable thrown;

        Bridge(Class<?> root, Predicate<String> wanted, Listener listener) {
            this.root = root;
            this.wanted = wanted;
            this.listener = listener;
        }

        @Override
        public void testStarted(Description description) {
            running = true;
            skipped = false;
            thrown = null;
            String id = id(description, root);
            if (wanted.test(id)) {
                listener.started(id);
            }
        }

        @Override
        public void testFailure(Failure failure) {
            if (running) {
                thrown = thrown == null ? failure.getException() : thrown;
            } else if (!failUnfinished(failure.getDescription(), failure.getException())) {
                listener.finished(Framework.wholeClass(root.getName()), false, failure.getException());
            }
        }

        /** A failure in a class's set-up is the failure of each test that it kept from running. */
        private boolean failUnfinished(Description description, Throwable failure) {
            String id = id(description, root);
            if (description.getAnnotation(Ignore.class) != null) {
                return false;
            }
            if (description.isTest() && wanted.test(id) && finished.add(id)) {
                listener.finished(id, false, failure);
                return true;
            }
            boolean any = false;
            for (Description child : description.getChildren()) {
                any |= failUnfinished(child, failure);
            }
            return any;
        }

        @Override
        public void testAssumptionFailure(Failure failure) {
            skipped = true;
        }

        @Override
        public void testIgnored(Description description) {
            skipped = true;
        }

        @Override
        public void testFinished(Description description) {
            running = false;
            String id = id(description, root);
            finished.add(id);
            if (wanted.test(id)) {
                listener.finished(id, skipped, thrown);
            }
        }
    }
}
