package dev.netrep.gradle.describe;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.TaskAction;
import org.gradle.api.tasks.testing.Test;

/** Describes one project once all that its tests need is built, without running them. */
public class DescribeProject extends DefaultTask {
    static final String NAME = "netrepDescribeProject";

    private String projectPath;
    private Provider<File> output;
    private Provider<CompileSettings> compileSettings;
    private Provider<TestSettings> testSettings;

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
        compileSettings = project.provider(() -> isJava(project) ? new CompileSettings(project) : null);
        testSettings = project.provider(() -> {
            Test test = testTask(project);
            return test == null ? null : new TestSettings(project, test);
        });
        dependsOn((Callable<Object>) () -> prerequisites(project));
        mustRunAfter((Callable<Object>) () -> testTask(project) == null ? List.of() : testTask(project));
    }

    private static boolean isJava(Project project) {
        return project.getPlugins().hasPlugin("java");
    }

    private static List<Object> prerequisites(Project project) {
        List<Object> tasks = new ArrayList<>();
        if (isJava(project)) {
            tasks.add(project.getTasks().getByName("classes"));
        }
        Test test = testTask(project);
        if (test != null) {
            tasks.add(test.getTaskDependencies());
        }
        return tasks;
    }

    /** The task that the nearest {@code netrep} block names, if this project has it. */
    private static Test testTask(Project project) {
        Object name = null;
        for (Project owner = project; owner != null && name == null; owner = owner.getParent()) {
            name = AnyGradle.get(owner.getExtensions().findByName("netrep"), "getTestTask");
        }
        Object task = isJava(project) ? project.getTasks().findByName(name == null ? "test" : name.toString()) : null;
        if (task != null && !(task instanceof Test)) {
            throw new GradleException("NetRep needs a Test task, but " + task + " is not one. Set netrep.testTask.");
        }
        return task != null && ((Test) task).getEnabled() ? (Test) task : null;
    }

    @TaskAction
    public void describe() throws IOException {
        Files.deleteIfExists(output.get().toPath());
        CompileSettings compile = compileSettings.getOrNull();
        if (compile != null) {
            Part part = new Part(new ModuleDescription(projectPath));
            compile.describe(part);
            TestSettings test = testSettings.getOrNull();
            if (test != null) {
                test.describe(part.module);
            }
            part.write(output.get());
        }
    }
}
