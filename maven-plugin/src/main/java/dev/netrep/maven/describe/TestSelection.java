package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;
import static dev.netrep.plugin.Backports.orElse;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides which test classes Surefire runs, and which of them {@code -Dtest} asks to repair. */
final class TestSelection {
    private static final String USUAL_INCLUDES = "Test*, *Test, *Tests, *TestCase";
    private static final String USUAL_EXCLUDES = "*$*";

    private TestSelection() {
    }

    /** Sets the module's filters, and returns the tests that {@code -Dtest} names. */
    static List<String> describe(PluginSettings settings, ModuleDescription module) throws IOException {
        List<TestPattern> includes = patterns(settings, "includes", USUAL_INCLUDES);
        List<TestPattern> excludes = patterns(settings, "excludes", USUAL_EXCLUDES);
        List<TestPattern> asked =
                TestPattern.parse(listOf(orElse(settings.text("test", "test"), "")));
        List<String> selected = new ArrayList<>();
        module.testClassNames = new ArrayList<>();
        for (String name : classNames(module)) {
            List<String> suite = includes.stream().allMatch(pattern -> pattern.negated)
                    ? listOf(name) : tests(includes, false, name);
            List<String> chosen = !asked.isEmpty() && asked.stream().allMatch(pattern -> pattern.negated)
                    ? suite : tests(asked, false, name);
            List<String> refused = tests(asked, true, name);
            List<String> excluded = new ArrayList<>(tests(includes, true, name));
            excluded.addAll(tests(excludes, false, name));
            // As in Surefire, -Dtest reaches classes that the includes and excludes leave out.
            boolean isChosen = !chosen.isEmpty() && !refused.contains(name) && !isNestedIn(selected, name);
            if (isChosen) {
                selected.addAll(chosen);
                module.excludeTests.addAll(refused);
            }
            if (isChosen || !suite.isEmpty() && !excluded.contains(name)) {
                module.testClassNames.add(name);
                module.includeTests.addAll(isChosen ? listOf(name) : suite);
                excluded.stream().filter(test -> !test.equals(name) && !chosen.contains(test))
                        .forEach(module.excludeTests::add);
            }
        }
        if (module.includeTests.equals(module.testClassNames)) {
            module.includeTests.clear();
        }
        return selected;
    }

    private static boolean isNestedIn(List<String> outer, String name) {
        return outer.stream().anyMatch(test -> name.startsWith(test.split("#")[0] + "$"));
    }

    private static List<String> tests(List<TestPattern> patterns, boolean negated, String className) {
        return patterns.stream().filter(pattern -> pattern.negated == negated && pattern.matches(className))
                .flatMap(pattern -> pattern.testsIn(className).stream()).distinct().collect(Collectors.toList());
    }

    private static List<TestPattern> patterns(PluginSettings settings, String name, String usual)
            throws IOException {
        List<String> lines = settings.list(name, "surefire." + name);
        File file = settings.file(name + "File", "surefire." + name + "File");
        if (file != null) {
            Files.readAllLines(file.toPath()).stream().filter(line -> !line.startsWith("#")).forEach(lines::add);
        }
        return TestPattern.parse(lines.isEmpty() ? listOf(usual) : lines);
    }

    private static List<String> classNames(ModuleDescription module) throws IOException {
        List<String> names = new ArrayList<>();
        for (File folder : module.testClasses) {
            if (folder.isDirectory()) {
                try (Stream<Path> files = Files.walk(folder.toPath())) {
                    files.filter(file -> file.toString().endsWith(".class"))
                            .forEach(file -> names.add(ModuleDescription.className(folder.toPath().relativize(file))));
                }
            }
        }
        names.sort(null);
        return names;
    }
}
