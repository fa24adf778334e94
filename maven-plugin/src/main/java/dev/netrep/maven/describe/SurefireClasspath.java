package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.maven.model.Dependency;
import org.eclipse.aether.artifact.Artifact;

/** The classpath of Surefire's tests, with the parts of JUnit that it adds by itself. */
final class SurefireClasspath {
    private static final String JUPITER = "org.junit.jupiter";
    private static final String PLATFORM = "org.junit.platform";

    private final PluginSettings settings;
    private final Dependencies dependencies;
    private final List<Artifact> artifacts;
    private boolean hasVintage;

    private SurefireClasspath(PluginSettings settings, Dependencies dependencies, List<Artifact> artifacts) {
        this.settings = settings;
        this.dependencies = dependencies;
        this.artifacts = artifacts;
    }

    static SurefireClasspath of(PluginSettings settings, Dependencies dependencies) throws IOException {
        String without = settings.text("classpathDependencyScopeExclude");
        List<Artifact> artifacts = dependencies.artifacts(scope -> !isExcluded(scope, without));
        for (String excluded : settings.list("classpathDependencyExcludes", "maven.test.dependency.excludes")) {
            String pattern = excluded.replace(".", "\\.").replace("*", "[^:]*") + "(:.*)?";
            artifacts.removeIf(artifact -> artifact.toString().matches(pattern));
        }
        SurefireClasspath classpath = new SurefireClasspath(settings, dependencies, artifacts);
        List<Dependency> engines = settings.dependencies().stream()
                .filter(dependency -> dependency.getArtifactId().endsWith("-engine")).collect(Collectors.toList());
        classpath.add(engines);
        classpath.add(dependencies.listed(settings, "additionalClasspathDependencies"));
        // Surefire adds Vintage only where it has had to add Jupiter's engine.
        boolean addsEngines = engines.isEmpty() && classpath.has(JUPITER, "junit-jupiter-api")
                && !classpath.has(JUPITER, "junit-jupiter-engine") && !settings.isOlderThan("3.0.0-M5");
        classpath.hasVintage = addsEngines || classpath.has("org.junit.vintage", "junit-vintage-engine");
        classpath.addCompanion(JUPITER, "junit-jupiter-api", "junit-jupiter-engine");
        try {
            classpath.addCompanion(PLATFORM, "junit-platform-engine", "junit-platform-launcher");
        } catch (IOException expected) {
            // Offline, the launcher that NetRep carries will do.
        }
        return classpath;
    }

    boolean has(String group, String name) {
        return find(group, name).isPresent();
    }

    /** Whether the JUnit Platform, if Surefire uses it, runs the tests of JUnit 3 and 4. */
    boolean hasVintage() {
        return hasVintage;
    }

    List<File> files() {
        List<File> files = new ArrayList<>(dependencies.classpath(artifacts));
        settings.list("additionalClasspathElements", "maven.test.additionalClasspath")
                .forEach(path -> files.add(settings.resolve(path)));
        return files;
    }

    private static boolean isExcluded(String scope, String without) {
        boolean atCompileTime = listOf("compile", "provided", "system").contains(scope);
        boolean atRunTime = listOf("compile", "runtime").contains(scope);
        return "test".equals(without) || "compile".equals(without) && atCompileTime
                || "runtime".equals(without) && atRunTime;
    }

    /** Where one artifact of a group is present without another, adds that one in the same version. */
    private void addCompanion(String group, String present, String needed) throws IOException {
        Optional<Artifact> found = find(group, present);
        if (found.isPresent() && !find(group, needed).isPresent()) {
            add(listOf(dependencies.coordinates(group, needed, found.get().getVersion())));
        }
    }

    private void add(List<Dependency> roots) throws IOException {
        for (Artifact artifact : dependencies.resolve(roots)) {
            if (!find(artifact.getGroupId(), artifact.getArtifactId()).isPresent()) {
                artifacts.add(artifact);
            }
        }
    }

    private Optional<Artifact> find(String group, String name) {
        return artifacts.stream()
                .filter(artifact -> artifact.getGroupId().equals(group) && artifact.getArtifactId().equals(name))
                .findFirst();
    }
}
