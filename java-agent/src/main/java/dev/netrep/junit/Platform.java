package dev.netrep.junit;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.platform.commons.support.HierarchyTraversalMode;
import org.junit.platform.commons.support.ReflectionSupport;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;

/** Runs tests through the JUnit Platform, with every engine but Vintage: {@link Junit4} has those. */
final class Platform implements Framework {
    private static final Pattern INVOCATION = Pattern.compile(":#(\\d+)]");
    private static final String SUITE_ENGINE = "[engine:junit-platform-suite]";
    private static final Pattern SELECTING =
            Pattern.compile("org\\.junit\\.platform\\.suite\\.api\\.(Suite|Select|Include|Exclude)\\w*");
    /** The methods whose rows have other numbers in each JVM. */
    private static final List<String> WHOLE = Arrays.asList(System.getProperty("netrep.whole", "").split(","));

    private final List<String> includeTags;
    private final List<String> excludeTags;
    private final Launchers launchers = new Launchers();
    private boolean keepTimeouts = true;

    Platform(List<String> includeTags, List<String> excludeTags) {
        this.includeTags = includeTags;
        this.excludeTags = excludeTags;
    }

    void keepTimeouts(boolean keep) {
        keepTimeouts = keep;
    }

    @Override
    public List<Class<?>> discover(List<Class<?>> classes) {
        if (!launchers.hasEngines()) {
            return Collections.emptyList();
        }
        TestPlan plan = launchers.forOneRun().discover(
                request(classes.stream().map(DiscoverySelectors::selectClass).toArray(DiscoverySelector[]::new))
                        .build());
        Set<String> names = new HashSet<>();
        List<TestIdentifier> suites = new ArrayList<>();
        for (TestIdentifier engine : plan.getRoots()) {
            for (TestIdentifier child : plan.getChildren(engine)) {
                if (engine.getUniqueId().equals(SUITE_ENGINE)) {
                    suites.add(child);
                } else {
                    classOf(child).ifPresent(source -> names.add(source.getClassName()));
                }
            }
        }
        for (TestIdentifier suite : suites) {
            classOf(suite).filter(source -> !(onlySelects(source.getJavaClass()) && reachesOnly(names, plan, suite)))
                    .ifPresent(source -> names.add(source.getClassName()));
        }
        return classes.stream().filter(type -> names.contains(type.getName())).collect(Collectors.toList());
    }

    /** Whether a suite has no set-up and no configuration, so that its tests run as they do by themselves. */
    private static boolean onlySelects(Class<?> suite) {
        return suite.getSuperclass() == Object.class
                && Stream.of(suite.getDeclaredMethods()).allMatch(Method::isSynthetic)
                && Stream.of(suite.getAnnotations())
                        .allMatch(mark -> SELECTING.matcher(mark.annotationType().getName()).matches());
    }

    /** A suite's children are engines, and theirs are classes. */
    private static boolean reachesOnly(Set<String> classes, TestPlan plan, TestIdentifier suite) {
        return plan.getChildren(suite).stream().flatMap(engine -> plan.getChildren(engine).stream())
                .allMatch(child -> classOf(child).map(ClassSource::getClassName).filter(classes::contains).isPresent());
    }

    private static Optional<ClassSource> classOf(TestIdentifier test) {
        return test.getSource().filter(ClassSource.class::isInstance).map(ClassSource.class::cast);
    }

    @Override
    public void runClass(Class<?> type, Predicate<String> wanted, Listener listener) {
        if (!launchers.hasEngines()) {
            return;
        }
        PostDiscoveryFilter filter = descriptor -> {
            String id = id(descriptor.getSource().orElse(null), descriptor.getUniqueId().toString());
            return FilterResult.includedIf(!descriptor.getChildren().isEmpty() || wanted.test(id));
        };
        launchers.forOneRun().execute(request(DiscoverySelectors.selectClass(type)).filters(filter).build(),
                new Bridge(listener));
    }

    @Override
    public void runTest(String id, String locator, ClassLoader loader, Listener listener) {
        launchers.forOneRun().execute(request(DiscoverySelectors.selectUniqueId(locator)).build(),
                new Bridge(listener));
    }

    private LauncherDiscoveryRequestBuilder request(DiscoverySelector... selectors) {
        LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request()
                .selectors(selectors)
                // Coverage and holes belong to one test at a time.
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "false");
        if (!keepTimeouts) {
            request.configurationParameter("junit.jupiter.execution.timeout.mode", "disabled");
        }
        if (!includeTags.isEmpty()) {
            request.filters(TagFilter.includeTags(includeTags));
        }
        if (!excludeTags.isEmpty()) {
            request.filters(TagFilter.excludeTags(excludeTags));
        }
        return request;
    }

    private static String id(TestSource source, String uniqueId) {
        StringBuilder name = new StringBuilder();
        if (source instanceof MethodSource) {
            MethodSource method = (MethodSource) source;
            name.append(method.getClassName()).append('#').append(method.getMethodName());
            for (Matcher invocation = INVOCATION.matcher(uniqueId); invocation.find();) {
                name.append('[').append(invocation.group(1)).append(']');
            }
        } else if (source instanceof ClassSource) {
            name.append(((ClassSource) source).getClassName()).append("#(class)");
        } else {
            name.append(uniqueId);
        }
        return name.toString().replace('\t', ' ') + '\t' + uniqueId;
    }

    private static final class Bridge implements TestExecutionListener {
        private final Listener listener;
        private final Set<String> finished = new HashSet<>();
        private TestPlan plan;
        /** The running method whose rows count as one test, and the first of them that failed. */
        private TestIdentifier whole;
        private Throwable firstFailure;

        Bridge(Listener listener) {
            this.listener = listener;
        }

        private static String idOf(TestIdentifier test) {
            return id(test.getSource().orElse(null), test.getUniqueId());
        }

        private static boolean isWhole(TestIdentifier container) {
            return WHOLE.contains(idOf(container).split("\t")[0]);
        }

        @Override
        public void testPlanExecutionStarted(TestPlan testPlan) {
            plan = testPlan;
        }

        @Override
        public void executionStarted(TestIdentifier test) {
            if (whole == null && (test.isTest() || isWhole(test))) {
                whole = test.isTest() ? null : test;
                firstFailure = null;
                listener.started(idOf(test));
            }
        }

        @Override
        public void executionSkipped(TestIdentifier test, String reason) {
            finished.add(test.getUniqueId());
            // A condition may depend on the code under repair.
            if (whole == null && !isDisabled(test.getSource().orElse(null))) {
                listener.finished(idOf(test), true, null);
            }
        }

        @Override
        public void executionFinished(TestIdentifier test, TestExecutionResult result) {
            finished.add(test.getUniqueId());
            boolean failed = result.getStatus() == TestExecutionResult.Status.FAILED;
            Throwable failure = failed ? result.getThrowable().orElseGet(AssertionError::new) : null;
            if (whole != null) {
                firstFailure = firstFailure == null ? failure : firstFailure;
                if (test.equals(whole)) {
                    whole = null;
                    listener.finished(idOf(test), false, firstFailure);
                }
            } else if (test.isTest()) {
                listener.finished(idOf(test), result.getStatus() == TestExecutionResult.Status.ABORTED, failure);
            } else if (failed && failure.getClass().getSimpleName().equals("NoTestsDiscoveredException")) {
                // A filter has left out all of a suite's tests.
                return;
            } else if (failed && !failUnfinished(test, failure)) {
                listener.finished(idOf(test), false, failure);
            } else if (result.getStatus() == TestExecutionResult.Status.ABORTED || !failed && isEmptyMethod(test)) {
                listener.finished(idOf(test), true, null);
            }
        }

        /** A factory or a template that has made no test. */
        private boolean isEmptyMethod(TestIdentifier container) {
            return container.getSource().orElse(null) instanceof MethodSource && plan.getChildren(container).isEmpty();
        }

        /** A failure in a container's set-up is the failure of each test that it kept from running. */
        private boolean failUnfinished(TestIdentifier container, Throwable failure) {
            boolean any = false;
            for (TestIdentifier child : plan.getChildren(container)) {
                if (!finished.add(child.getUniqueId()) || isDisabled(child.getSource().orElse(null))) {
                    continue;
                }
                if (child.isTest()) {
                    listener.finished(idOf(child), false, failure);
                }
                any |= child.isTest() || failUnfinished(child, failure);
            }
            return any;
        }

        /** Jupiter would have said so only after the set-up. */
        private static boolean isDisabled(TestSource source) {
            Stream<? extends AnnotatedElement> elements = Stream.empty();
            if (source instanceof ClassSource) {
                elements = Stream.of(((ClassSource) source).getJavaClass());
            } else if (source instanceof MethodSource) {
                MethodSource method = (MethodSource) source;
                Class<?> owner = DiscoverySelectors.selectClass(method.getClassName()).getJavaClass();
                elements = ReflectionSupport.findMethods(owner, each -> each.getName().equals(method.getMethodName()),
                        HierarchyTraversalMode.BOTTOM_UP).stream();
            }
            return elements.flatMap(element -> Stream.of(element.getAnnotations()))
                    .anyMatch(mark -> "org.junit.jupiter.api.Disabled".equals(mark.annotationType().getName()));
        }
    }
}
