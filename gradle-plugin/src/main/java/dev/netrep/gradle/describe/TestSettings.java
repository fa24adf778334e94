package dev.netrep.gradle.describe;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.gradle.api.Project;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.testing.Test;
import org.gradle.api.tasks.testing.junit.JUnitOptions;
import org.gradle.api.tasks.testing.testng.TestNGOptions;

/** How a Test task starts its tests, held in a form that the configuration cache can store. */
final class TestSettings {
    final String name;

    private final List<FileCollection> sources = new ArrayList<>();
    private final FileCollection classes;
    private final FileCollection classpath;
    /** The class files that pass the task's includes and excludes; null when it has none. */
    private final FileCollection candidates;
    private final List<String> jvmArgs;
    private final Map<String, String> environment = new TreeMap<>();
    private final long forkEvery;
    private final int forks;
    private final File workingDir;
    private final File javaHome;
    private final File reports;
    private final List<String> includeTests;
    private final List<String> excludeTests;
    private final List<String> includeTags;
    private final List<String> excludeTags;
    private final List<String> includeEngines;
    private final List<String> excludeEngines;
    private final boolean usesPlatform;

    TestSettings(Project project, Test test) {
        name = test.getName();
        classes = test.getTestClassesDirs();
        for (SourceSet set : CompileSettings.sourceSets(project)) {
            if (!Collections.disjoint(set.getOutput().getClassesDirs().getFiles(), classes.getFiles())) {
                sources.add(set.getJava().getSourceDirectories());
            }
        }
        classpath = test.getClasspath();
        boolean isFiltered = !test.getIncludes().isEmpty() || !test.getExcludes().isEmpty();
        candidates = isFiltered ? test.getCandidateClassFiles() : null;
        jvmArgs = AnyGradle.strings(test, "getAllJvmArgs");
        // Unlike System.getenv, this does not make every variable an input of the configuration cache.
        Map<String, String> inherited = new ProcessBuilder().environment();
        test.getEnvironment().forEach((variable, value) -> environment.put(variable, String.valueOf(value)));
        environment.entrySet().removeIf(entry -> entry.getValue().equals(inherited.get(entry.getKey())));
        forkEvery = number(test, "getForkEvery");
        forks = (int) number(test, "getMaxParallelForks");
        workingDir = test.getWorkingDir();
        javaHome = AnyGradle.folder(test, "getJavaLauncher", "getMetadata", "getInstallationPath");
        Object xml = AnyGradle.get(test, "getReports", "getJunitXml");
        File location = AnyGradle.folder(xml, "getOutputLocation");
        reports = location != null ? location : AnyGradle.folder(xml, "getDestination");

        includeTests = AnyGradle.strings(test.getFilter(), "getIncludePatterns");
        excludeTests = AnyGradle.strings(test.getFilter(), "getExcludePatterns");
        Object framework = AnyGradle.get(test, "getOptions");
        includeTags = AnyGradle.strings(framework, "getIncludeTags");
        includeTags.addAll(AnyGradle.strings(framework, "getIncludeCategories"));
        excludeTags = AnyGradle.strings(framework, "getExcludeTags");
        excludeTags.addAll(AnyGradle.strings(framework, "getExcludeCategories"));
        includeEngines = AnyGradle.strings(framework, "getIncludeEngines");
        excludeEngines = AnyGradle.strings(framework, "getExcludeEngines");
        usesPlatform = !(framework instanceof JUnitOptions || framework instanceof TestNGOptions);
        if (!usesPlatform) {
            boolean isJunit = framework instanceof JUnitOptions;
            includeEngines.add(isJunit ? ModuleDescription.VINTAGE : ModuleDescription.TESTNG);
        }
    }

    private static long number(Test test, String getter) {
        Object value = AnyGradle.get(test, getter);
        return value == null ? 0 : ((Number) value).longValue();
    }

    void describe(ModuleDescription module) {
        sources.forEach(roots -> module.testSources.addAll(roots.getFiles()));
        module.testClasses.addAll(classes.getFiles());
        module.testClasspath.addAll(classpath.getFiles());
        module.testClassNames = candidates == null ? null : candidateNames();
        module.jvmArgs.addAll(jvmArgs);
        module.environment.putAll(environment);
        module.forkEvery = forkEvery > 0 && forkEvery <= Integer.MAX_VALUE ? Integer.valueOf((int) forkEvery) : null;
        module.forks = forks > 1 ? Integer.valueOf(forks) : null;
        module.workingDir = workingDir;
        module.javaHome = javaHome;
        module.testReports = reports;
        module.includeTests.addAll(includeTests);
        module.excludeTests.addAll(excludeTests);
        module.includeTags.addAll(includeTags);
        module.excludeTags.addAll(excludeTags);
        module.includeEngines.addAll(includeEngines);
        module.excludeEngines.addAll(excludeEngines);
        if (usesPlatform && module.testClasspath.stream().noneMatch(jar -> jar.getName().contains("vintage"))) {
            module.excludeEngines.add(ModuleDescription.VINTAGE);
        }
    }

    private List<String> candidateNames() {
        List<String> names = new ArrayList<>();
        for (File folder : classes) {
            for (File file : candidates) {
                if (file.getName().endsWith(".class") && file.toPath().startsWith(folder.toPath())) {
                    names.add(ModuleDescription.className(folder.toPath().relativize(file.toPath())));
                }
            }
        }
        names.sort(null);
        return names;
    }
}
