package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;

import dev.netrep.plugin.ModuleDescription;
import dev.netrep.plugin.ProjectDescription;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.apache.maven.toolchain.ToolchainManager;
import org.eclipse.aether.RepositorySystem;

/** Describes every module of a reactor that has been built as far as its test classes. */
public final class ReactorDescriber {
    private final MavenSession session;
    private final ProjectDependenciesResolver resolver;
    private final RepositorySystem repositories;
    private final ToolchainManager toolchains;
    private final Set<String> selectedTests = new LinkedHashSet<>();

    public ReactorDescriber(MavenSession session, ProjectDependenciesResolver resolver,
            RepositorySystem repositories, ToolchainManager toolchains) {
        this.session = session;
        this.resolver = resolver;
        this.repositories = repositories;
        this.toolchains = toolchains;
    }

    public File root() {
        return new File(session.getExecutionRootDirectory());
    }

    public File buildFolder() {
        return new File(session.getTopLevelProject().getBuild().getDirectory());
    }

    public ProjectDescription describe() throws IOException {
        ProjectDescription description = new ProjectDescription(root(), buildFolder());
        for (MavenProject project : session.getProjects()) {
            // A goal compiles in a forked lifecycle, whose copy of the project has the late changes.
            MavenProject built = project.getExecutionProject();
            if (!built.getPackaging().equals("pom") || new File(built.getBuild().getOutputDirectory()).isDirectory()
                    || new File(built.getBuild().getTestOutputDirectory()).isDirectory()) {
                describe(built, description);
            }
        }
        return description;
    }

    private void describe(MavenProject project, ProjectDescription description) throws IOException {
        MavenSession own = session.clone();
        own.setCurrentProject(project);
        ModuleDescription module = new ModuleDescription(project.getArtifactId());
        Dependencies dependencies = new Dependencies(own, resolver, repositories);
        Toolchains jdks = new Toolchains(own, toolchains);
        CompilerSettings.describe(own, dependencies, jdks, module);
        SurefireExecutions executions = new SurefireExecutions(own, dependencies, jdks);
        List<ModuleDescription> modules = executions.describe(module);
        selectedTests.addAll(executions.selectedTests);

        ModuleDescription testJar = module.companion(module.name + " (test jar)");
        project.getTestCompileSourceRoots().forEach(root -> testJar.generatedSources.add(new File(root)));
        testJar.classes.add(new File(project.getBuild().getTestOutputDirectory()));
        testJar.compileClasspath.addAll(module.classes);
        testJar.compileClasspath.addAll(dependencies.classpath(dependencies.artifacts(scope -> true)));
        description.addIfUsed(testJar);
        modules.forEach(description::add);
    }

    /** What {@code -Dtest} chose during {@link #describe()}, as patterns of {@code --test}. */
    public List<String> selectedTests() {
        String asked = session.getUserProperties().getProperty("test", "");
        // A choice that matches nothing goes on as it is, and NetRep refuses it.
        return selectedTests.isEmpty() && !asked.trim().isEmpty() ? listOf(asked) : new ArrayList<>(selectedTests);
    }
}
