package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;
import static dev.netrep.plugin.Backports.setOf;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Build;

/** Describes each run of the tests that {@code mvn test} makes in the current project. */
final class SurefireExecutions {
    private static final String LEFT_OUT = "its tests are left out, and do not guard a patch";
    /** What comes before these may start servers, which NetRep does not do. */
    private static final Set<String> LATER_PHASES = setOf("prepare-package", "package", "pre-integration-test",
            "integration-test", "post-integration-test", "verify", "install", "deploy");

    /** What {@code -Dtest} chose, as patterns of {@code --test}. */
    final List<String> selectedTests = new ArrayList<>();

    private final MavenSession session;
    private final Dependencies dependencies;
    private final Toolchains toolchains;
    private final Build build;

    SurefireExecutions(MavenSession session, Dependencies dependencies, Toolchains toolchains) {
        this.session = session;
        this.dependencies = dependencies;
        this.toolchains = toolchains;
        this.build = session.getCurrentProject().getBuild();
    }

    /** Adds the first execution to {@code main}, and returns it with a module for each further one. */
    List<ModuleDescription> describe(ModuleDescription main) throws IOException {
        List<ModuleDescription> modules = new ArrayList<>();
        for (PluginSettings settings : PluginSettings.of(session, "maven-surefire-plugin", "test")) {
            if (isSkipped(settings) || !new File(build.getTestOutputDirectory()).isDirectory()
                    && settings.text("testClassesDirectory") == null && scanned(settings).isEmpty()) {
                continue;
            }
            String obstacle = obstacle(settings);
            if (obstacle != null) {
                main.warnings.add("Surefire's execution " + settings.id() + " " + obstacle + ", so " + LEFT_OUT);
                continue;
            }
            ModuleDescription module = modules.isEmpty() ? main : main.companion(main.name + "@" + settings.id());
            module.testClasspath.addAll(main.classes);
            describe(settings, module, modules.size());
            modules.add(module);
        }
        for (PluginSettings settings : PluginSettings.of(session, "maven-failsafe-plugin", "integration-test")) {
            if (!isSkipped(settings) && !settings.flag("skipITs", "skipITs")) {
                main.warnings.add("NetRep does not run Failsafe, so " + LEFT_OUT);
                break;
            }
        }
        return modules.isEmpty() ? listOf(main) : modules;
    }

    private static boolean isSkipped(PluginSettings settings) {
        return settings.flag("skip", "maven.test.skip") || settings.flag("skipTests", "skipTests");
    }

    private static List<String> scanned(PluginSettings settings) {
        return settings.list("dependenciesToScan", "dependenciesToScan");
    }

    /** Why NetRep cannot run the execution as Surefire does, or null. */
    private String obstacle(PluginSettings settings) {
        if (settings.phase() != null && LATER_PHASES.contains(settings.phase())) {
            return "belongs to the phase " + settings.phase();
        }
        String classes = settings.text("classesDirectory");
        if (classes != null && !settings.resolve(classes).equals(settings.resolve(build.getOutputDirectory()))) {
            return "has a classesDirectory that the compiler does not write";
        }
        return settings.list("excludedEnvironmentVariables", "surefire.excludedEnvironmentVariables").stream()
                .filter(name -> System.getenv(name) != null && !settings.map("environmentVariables").containsKey(name))
                .map(name -> "has " + name + " among its excludedEnvironmentVariables, which NetRep cannot hide "
                        + "(unset it first)")
                .findFirst().orElse(null);
    }

    private void describe(PluginSettings settings, ModuleDescription module, int number) throws IOException {
        module.javaHome = toolchains.home(settings);
        new SurefireSettings(session, settings).describe(module);
        File copies = new File(build.getDirectory(), "netrep/scanned-" + number);
        for (String refused : ScannedDependencies.copy(settings, dependencies, copies)) {
            module.warnings.add("Surefire's dependenciesToScan names the main code of " + refused + ", so " + LEFT_OUT);
        }
        module.testClasses.add(copies);
        SurefireClasspath classpath = SurefireClasspath.of(settings, dependencies);
        module.testClasspath.addAll(classpath.files());
        SurefireProviders.describe(settings, classpath, module);
        selectedTests.addAll(TestSelection.describe(settings, module));
    }
}
