package dev.netrep.plugin;

import static dev.netrep.plugin.Backports.listOf;

import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** One unit of compilation with its tests; docs/description.md explains each field. */
public final class ModuleDescription implements Serializable {
    /** The engine that stands for JUnit 3 and 4, even in a build without the JUnit Platform. */
    public static final String VINTAGE = "junit-vintage";
    public static final String TESTNG = "testng";

    private static final long serialVersionUID = 1;

    public final String name;
    public final Set<File> sources = new LinkedHashSet<>();
    public final Set<File> generatedSources = new LinkedHashSet<>();
    public final Set<File> testSources = new LinkedHashSet<>();
    public final Set<File> classes = new LinkedHashSet<>();
    public final Set<File> testClasses = new LinkedHashSet<>();
    public final Set<File> compileClasspath = new LinkedHashSet<>();
    public final Set<File> testClasspath = new LinkedHashSet<>();
    public final List<String> compilerArgs = new ArrayList<>();
    public final List<String> jvmArgs = new ArrayList<>();
    public final Map<String, String> environment = new TreeMap<>();
    public final List<String> includeTests = new ArrayList<>();
    public final List<String> excludeTests = new ArrayList<>();
    public final List<String> includeTags = new ArrayList<>();
    public final List<String> excludeTags = new ArrayList<>();
    public final List<String> includeEngines = new ArrayList<>();
    public final List<String> excludeEngines = new ArrayList<>();
    public final Map<String, String> lateProperties = new TreeMap<>();
    /** What the build does here and NetRep does not follow. */
    public final List<String> warnings = new ArrayList<>();
    /** After how many test classes the build starts a new JVM; null for never. */
    public Integer forkEvery;
    /** How many test JVMs run at once; null for one. */
    public Integer forks;
    public String encoding;
    public File workingDir;
    public List<String> testClassNames;
    /** The JDK of this module's tests; null for the one that runs the build. */
    public File javaHome;
    /** The JDK that compiles this module; null for the one that runs the build. */
    public File compilerHome;
    /** Where the build writes its JUnit XML reports. */
    public File testReports;

    public ModuleDescription(String name) {
        this.name = name;
    }

    /** A module with no code yet, whose code is compiled with the same settings. */
    public ModuleDescription companion(String companionName) {
        ModuleDescription other = new ModuleDescription(companionName);
        other.encoding = encoding;
        other.compilerArgs.addAll(compilerArgs);
        other.compilerHome = compilerHome;
        other.javaHome = javaHome;
        return other;
    }

    /** What lies in the build folder is generated, and a patch to it would be lost. */
    public void addSourceRoot(File root, File buildFolder) {
        (root.toPath().startsWith(buildFolder.toPath()) ? generatedSources : sources).add(root);
    }

    /** The binary name of the class in a file, given by its path below a class folder. */
    public static String className(Path classFile) {
        return classFile.toString().replaceFirst("\\.class$", "").replace(File.separatorChar, '.');
    }

    /** Drops the folders that the build names but has not made. */
    void tidy() {
        for (Set<File> folders : listOf(sources, generatedSources, testSources, classes, testClasses)) {
            folders.removeIf(folder -> !folder.isDirectory());
        }
        // Sources without classes would tell NetRep to compile what the build has left out.
        if (classes.isEmpty()) {
            sources.clear();
            generatedSources.clear();
        }
        if (testClasses.isEmpty()) {
            testSources.clear();
        }
        compileClasspath.removeAll(classes);
        testClasspath.removeAll(classes);
        testClasspath.removeAll(testClasses);
    }

    Map<String, Object> toMap(long lastEdited) throws IOException {
        Map<String, Object> map = new LinkedHashMap<>();
        map.put("name", name);
        map.put("sources", sources);
        map.put("generated_sources", generatedSources);
        map.put("test_sources", testSources);
        map.put("classes", classes);
        map.put("test_classes", testClasses);
        map.put("compile_classpath", compileClasspath);
        map.put("test_classpath", testClasspath);
        map.put("encoding", encoding);
        map.put("compiler_args", compilerArgs);
        map.put("jvm_args", jvmArgs);
        map.put("late_properties", lateProperties);
        map.put("fork_every", forkEvery);
        map.put("forks", forks);
        map.put("environment", environment);
        map.put("working_dir", workingDir);
        map.put("test_class_names", testClassNames);
        map.put("include_tests", includeTests);
        map.put("exclude_tests", excludeTests);
        map.put("include_tags", includeTags);
        map.put("exclude_tags", excludeTags);
        map.put("include_engines", includeEngines);
        map.put("exclude_engines", excludeEngines);
        map.put("last_failed", TestReports.failedSince(testReports, lastEdited));
        map.put("last_millis", TestReports.millis(testReports));
        return map;
    }
}
