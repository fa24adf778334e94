package dev.netrep.maven;

import static dev.netrep.plugin.Backports.listOf;

import dev.netrep.maven.describe.ReactorDescriber;
import dev.netrep.plugin.Netrep;
import dev.netrep.plugin.NetrepFailure;
import dev.netrep.plugin.PublishedBinary;
import dev.netrep.plugin.Request;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import javax.inject.Inject;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.apache.maven.toolchain.ToolchainManager;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;

/** Describes the compiled reactor to NetRep and shows its answer. */
abstract class NetrepMojo extends AbstractMojo {
    /** The netrep binary. The default is the variable NETREP, then the PATH, then the plugin repositories. */
    @Parameter(property = "netrep.executable")
    private String executable;

    /** The limit on localization and search, in seconds. */
    @Parameter(property = "netrep.timeout")
    private Integer timeout;

    /** The revision since which changes are suspected. */
    @Parameter(property = "netrep.since")
    private String since;

    /** Further arguments of the netrep command. */
    @Parameter(property = "netrep.args")
    private List<String> args;

    /** Where the reports go. */
    @Parameter(property = "netrep.reports", defaultValue = "${project.build.directory}/reports/netrep")
    private File reports;

    @Parameter(defaultValue = "${session}", readonly = true)
    private MavenSession session;

    @Inject
    private ProjectDependenciesResolver resolver;

    @Inject
    private RepositorySystem repositories;

    @Inject
    private ToolchainManager toolchains;

    abstract String command();

    /** Adds what only this goal can ask for. */
    void complete(Request request) {
    }

    private File resolveBinary() {
        Artifact artifact = new DefaultArtifact(
                "dev.netrep", "netrep", PublishedBinary.classifier(), "exe", PublishedBinary.version());
        ArtifactRequest request =
                new ArtifactRequest(artifact, session.getCurrentProject().getRemotePluginRepositories(), null);
        try {
            return repositories.resolveArtifact(session.getRepositorySession(), request).getArtifact().getFile();
        } catch (ArtifactResolutionException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        ReactorDescriber describer = new ReactorDescriber(session, resolver, repositories, toolchains);
        File description = new File(describer.buildFolder(), "netrep/description.json");
        PublishedBinary published = new PublishedBinary(this::resolveBinary, description.getParentFile());
        try {
            Netrep netrep = Netrep.find(executable, describer.root(), published);
            describer.describe().write(description);
            Request request = new Request(command(), describer.root(), description, reports);
            request.tests.addAll(describer.selectedTests());
            request.timeout = timeout;
            request.since = since;
            request.extraArgs.addAll(args == null ? listOf() : args);
            complete(request);
            new BufferedReader(new StringReader(netrep.run(request, getLog()::info))).lines().forEach(getLog()::info);
        } catch (NetrepFailure e) {
            throw new MojoFailureException(e.getMessage());
        } catch (IOException e) {
            throw new MojoExecutionException("Cannot describe the build: " + e.getMessage(), e);
        }
    }
}
