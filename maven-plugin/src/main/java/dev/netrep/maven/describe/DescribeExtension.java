package dev.netrep.maven.describe;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import javax.inject.Inject;
import javax.inject.Named;
import javax.inject.Singleton;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.apache.maven.toolchain.ToolchainManager;
import org.eclipse.aether.RepositorySystem;

/** The way in for the netrep command, which loads this package as an extension and installs nothing. */
@Named
@Singleton
public final class DescribeExtension extends AbstractMavenLifecycleParticipant {
    @Inject
    private ProjectDependenciesResolver resolver;

    @Inject
    private RepositorySystem repositories;

    @Inject
    private ToolchainManager toolchains;

    @Override
    public void afterProjectsRead(MavenSession session) throws MavenExecutionException {
        session.getProjects().forEach(Checkers::leaveOut);
        try {
            narrow(session, Paths.get(System.getenv("NETREP_PROJECT")));
        } catch (IOException e) {
            throw new MavenExecutionException("Cannot describe the build: " + e.getMessage(), e);
        }
    }

    /** Builds only the modules in the folder, and those that they need. No option of Maven 3 says that. */
    private static void narrow(MavenSession session, Path folder) throws IOException {
        if (folder.equals(Paths.get(session.getExecutionRootDirectory()).toRealPath())) {
            return;
        }
        Set<MavenProject> needed = new HashSet<>();
        for (MavenProject project : session.getProjects()) {
            if (project.getBasedir().toPath().toRealPath().startsWith(folder)) {
                needed.add(project);
                needed.addAll(session.getProjectDependencyGraph().getUpstreamProjects(project, true));
            }
        }
        if (needed.isEmpty()) {
            // The netrep command knows these words.
            throw new IOException(folder + " is not in the reactor");
        }
        session.setProjects(session.getProjects().stream().filter(needed::contains).collect(Collectors.toList()));
    }

    @Override
    public void afterSessionEnd(MavenSession session) throws MavenExecutionException {
        if (session.getResult().hasExceptions()) {
            return;
        }
        File file = new File(System.getenv("NETREP_DESCRIPTION"));
        try {
            new ReactorDescriber(session, resolver, repositories, toolchains).describe().write(file);
        } catch (IOException e) {
            throw new MavenExecutionException("Cannot describe the build: " + e.getMessage(), e);
        }
    }
}
