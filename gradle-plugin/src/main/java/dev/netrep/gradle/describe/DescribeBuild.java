package dev.netrep.gradle.describe;

import dev.netrep.plugin.ModuleDescription;
import dev.netrep.plugin.ProjectDescription;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.gradle.api.DefaultTask;
import org.gradle.api.Project;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.TaskAction;

/** Joins what each project says about itself into the description of the build. */
public class DescribeBuild extends DefaultTask {
    public static final String NAME = "netrepDescribe";
    /** The project property through which the netrep command chooses the file. */
    private static final String FILE_PROPERTY = "netrep.description";

    private File root;
    private Provider<File> buildFolder;
    private Provider<File> output;
    private Provider<List<File>> parts;

    /** Gradle lets only a project's own task resolve its classpaths, so each project gets one. */
    public static void addTo(Project root) {
        if (root.getTasks().getNames().contains(NAME)) {
            return;
        }
        root.getAllprojects().forEach(DescribeProject::addTo);
        AnyGradle.register(root, NAME, DescribeBuild.class, task -> task.connect(root));
    }

    public static File file(Project root) {
        String chosen = root.getGradle().getStartParameter().getProjectProperties().get(FILE_PROPERTY);
        return chosen != null ? new File(chosen) : new File(AnyGradle.buildFolder(root), "netrep/description.json");
    }

    void connect(Project project) {
        setDescription("Compiles the build and describes it to NetRep.");
        for (Project each : project.getAllprojects()) {
            dependsOn((each == project ? "" : each.getPath()) + ":" + DescribeProject.NAME);
        }
        root = project.getRootDir();
        buildFolder = project.provider(() -> AnyGradle.buildFolder(project));
        output = project.provider(() -> file(project));
        parts = project.provider(
                () -> project.getAllprojects().stream().map(DescribeProject::file).collect(Collectors.toList()));
    }

    @TaskAction
    public void describe() throws IOException, ClassNotFoundException {
        List<Part> projects = new ArrayList<>();
        for (File file : parts.get()) {
            if (file.isFile()) {
                projects.add(Part.read(file));
            }
        }
        OwnJars jars = new OwnJars(projects);
        ProjectDescription description = new ProjectDescription(root, buildFolder.get());
        for (Part part : projects) {
            List<ModuleDescription> modules = new ArrayList<>(part.suites);
            modules.add(0, part.main);
            for (ModuleDescription module : modules) {
                jars.unpack(module.compileClasspath);
                jars.unpack(module.testClasspath);
                description.add(module);
            }
            for (ModuleDescription helper : part.helpers) {
                jars.unpack(helper.compileClasspath);
                description.addIfUsed(helper);
            }
        }
        description.write(output.get());
    }
}
