package dev.netrep.gradle.describe;

import static dev.netrep.plugin.Backports.listOf;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.gradle.api.DefaultTask;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.TaskAction;
import org.gradle.api.tasks.testing.Test;

/** Describes one project once all that its tests need is built, without running them. */
public class DescribeProject extends DefaultTask {
    static final String NAME = "netrepDescribeProject";

    private String projectPath;
    private Provider<File> output;
    private Provider<File> buildFolder;
    private Provider<List<CompileSettings>> compileSettings;
    private Provider<List<TestSettings>> testSettings;
    private Provider<List<String>> warnings;

    static void addTo(Project project) {
        AnyGradle.register(project, NAME, DescribeProject.class, task -> task.connect(project));
    }

    static File file(Project project) {
        return new File(AnyGradle.buildFolder(project), "netrep/part.bin");
    }

    /** Everything is read late, when the build scripts have had their say. */
    void connect(Project project) {
        projectPath = project.getPath();
        output = project.provider(() -> file(project));
        buildFolder = project.provider(() -> AnyGradle.buildFolder(project));
        compileSettings = project.provider(() -> isJava(project) ? compileSettings(project) : null);
        testSettings = project.provider(() -> tests(project).stream()
                .map(test -> new TestSettings(project, test)).collect(Collectors.toList()));
        warnings = project.provider(() -> isJava(project) ? new TestTasks(project).warnings : null);
        dependsOn((Callable<Object>) () -> prerequisites(project));
        mustRunAfter((Callable<Object>) () -> tests(project));
    }

    private static boolean isJava(Project project) {
        return project.getPlugins().hasPlugin("java");
    }

    private static List<Test> tests(Project project) {
        return isJava(project) ? new TestTasks(project).chosen : listOf();
    }

    private static List<Object> prerequisites(Project project) {
        return isJava(project)
                ? listOf(project.getTasks().getByName("classes"), new TestTasks(project).prerequisites()) : listOf();
    }

    /** Those of the source sets that this run compiles: another's classpath may not even resolve. */
    private static List<CompileSettings> compileSettings(Project project) {
        List<CompileSettings> settings = new ArrayList<>();
        for (SourceSet set : CompileSettings.sourceSets(project)) {
            Task compile = project.getTasks().getByName(set.getCompileJavaTaskName());
            if (set.getName().equals(SourceSet.MAIN_SOURCE_SET_NAME)
                    || project.getGradle().getTaskGraph().hasTask(compile)) {
                settings.add(new CompileSettings(project, set));
            }
        }
        return settings;
    }

    @TaskAction
    public void describe() throws IOException {
        Files.deleteIfExists(output.get().toPath());
        List<CompileSettings> sourceSets = compileSettings.getOrNull();
        if (sourceSets == null) {
            return;
        }
        Part part = new Part(new ModuleDescription(projectPath), buildFolder.get());
        sourceSets.forEach(settings -> settings.describe(part));
        part.main.warnings.addAll(warnings.get());
        List<TestSettings> tests = testSettings.get();
        for (TestSettings test : tests) {
            ModuleDescription module = part.main;
            if (test != tests.get(0)) {
                module = part.main.companion(projectPath + "@" + test.name);
                part.suites.add(module);
            }
            test.describe(module);
        }
        part.write(output.get());
    }
}
