package dev.netrep.maven.describe;

import java.io.File;
import java.io.IOException;
import javax.inject.Inject;
import javax.inject.Named;
import javax.inject.Singleton;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenSession;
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
