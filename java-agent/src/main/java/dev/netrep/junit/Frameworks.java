package dev.netrep.junit;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import com.eclipsesource.json.JsonValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The test frameworks on the project's class path, as one. */
public final class Frameworks {
    private final Framework classic;
    private final Platform platform;

    public Frameworks(List<String> includeTags, List<String> excludeTags) {
        BuildSettings.setLateProperties();
        if (!BuildSettings.runs(BuildSettings.VINTAGE)) {
            classic = null;
        } else if (has("org.junit.runner.Request")) {
            classic = new Junit4(includeTags, excludeTags);
        } else {
            classic = has("junit.framework.TestCase") ? new Junit3() : null;
        }
        boolean hasPlatform = has("org.junit.platform.engine.TestEngine")
                && has("org.junit.platform.launcher.Launcher");
        platform = hasPlatform ? new Platform(includeTags, excludeTags) : null;
    }

    private static boolean has(String className) {
        return ClassLoader.getSystemResource(className.replace('.', '/') + ".class") != null;
    }

    public void keepTimeouts(boolean keep) {
        if (platform != null) {
            platform.keepTimeouts(keep);
        }
    }

    /** The test classes among the given ones, and what kept others from being looked at. */
    public JsonValue discover(List<String> names, ClassLoader loader) {
        List<Class<?>> classes = new ArrayList<>();
        JsonArray problems = Json.array();
        for (String name : names) {
            try {
                Class<?> type = Class.forName(name, false, loader);
                if (!type.isAnonymousClass() && !type.isLocalClass()) {
                    type.getDeclaredMethods();
                    classes.add(type);
                }
            } catch (ClassNotFoundException | LinkageError e) {
                problems.add("the class " + name + " cannot be loaded: " + e);
            }
        }
        Set<Class<?>> found = new HashSet<>();
        for (Framework framework : all()) {
            found.addAll(framework.discover(classes));
        }
        if (BuildSettings.runs("testng") && has("org.testng.TestNG")
                && !has("org.junit.support.testng.engine.TestNGTestEngine")) {
            problems.add("TestNG tests are not supported without org.junit.support:testng-engine on the class path");
        }
        if (BuildSettings.runs("junit-jupiter") && has("org.junit.jupiter.api.Test")
                && !has("org.junit.jupiter.engine.JupiterTestEngine")) {
            problems.add("JUnit Jupiter tests need junit-jupiter-engine on the class path");
        }
        JsonArray tests = Json.array();
        for (Class<?> type : classes) {
            if (found.contains(type)) {
                tests.add(type.getName());
            }
        }
        return Json.object().add("classes", tests).add("problems", problems);
    }

    /** {@code include} and {@code exclude} are regular expressions over test names, or null. */
    public void runClass(Class<?> type, Set<String> skip, String include, String exclude, Listener listener) {
        Pattern included = Pattern.compile(include == null ? "" : include);
        Pattern excluded = Pattern.compile(exclude == null ? "(?!)" : exclude);
        Predicate<String> wanted = id -> {
            String name = id.substring(0, id.indexOf('\t'));
            // One invocation of a template or factory cannot be left out, so all of them are.
            String within = id.substring(name.length()) + "/[";
            boolean isDone = skip.contains(id) || skip.stream().anyMatch(done -> done.contains(within));
            return !isDone && included.matcher(name).find() && !excluded.matcher(name).find();
        };
        for (Framework framework : all()) {
            framework.runClass(type, wanted, listener);
        }
    }

    public void runTest(String id, ClassLoader loader, Listener listener) throws ClassNotFoundException {
        String locator = id.substring(id.indexOf('\t') + 1);
        if (id.equals(Framework.wholeClass(locator))) {
            runClass(Class.forName(locator, false, loader), Collections.emptySet(), null, null, listener);
        } else {
            (locator.startsWith("[engine:") ? platform : classic).runTest(id, locator, loader, listener);
        }
    }

    private List<Framework> all() {
        List<Framework> all = new ArrayList<>();
        if (classic != null) {
            all.add(classic);
        }
        if (platform != null) {
            all.add(platform);
        }
        return all;
    }
}
