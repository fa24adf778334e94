package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.maven.RepositoryUtils;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.DependencyManagement;
import org.apache.maven.project.DefaultDependencyResolutionRequest;
import org.apache.maven.project.DependencyResolutionException;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.DependencyRequest;

/** The libraries of the current project, with the reactor's other modules as their class folders. */
final class Dependencies {
    private final MavenSession session;
    private final RepositorySystem repositories;
    private final List<Dependency> declared;

    Dependencies(MavenSession session, ProjectDependenciesResolver resolver, RepositorySystem repositories)
            throws IOException {
        this.session = session;
        this.repositories = repositories;
        try {
            this.declared = resolver.resolve(new DefaultDependencyResolutionRequest(
                    session.getCurrentProject(), session.getRepositorySession())).getDependencies();
        } catch (DependencyResolutionException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    List<Artifact> artifacts(Predicate<String> scope) {
        return declared.stream().filter(dependency -> scope.test(dependency.getScope()))
                .map(Dependency::getArtifact).collect(Collectors.toCollection(ArrayList::new));
    }

    /** Resolves libraries that a plugin adds, with all that they need. */
    List<Artifact> resolve(List<org.apache.maven.model.Dependency> roots) throws IOException {
        if (roots.isEmpty()) {
            return listOf();
        }
        CollectRequest request = new CollectRequest();
        request.setRepositories(session.getCurrentProject().getRemoteProjectRepositories());
        roots.forEach(root -> request.addDependency(
                RepositoryUtils.toDependency(root, session.getRepositorySession().getArtifactTypeRegistry())));
        try {
            return repositories.resolveDependencies(session.getRepositorySession(),
                            new DependencyRequest(request, null))
                    .getArtifactResults().stream().map(ArtifactResult::getArtifact).collect(Collectors.toList());
        } catch (RepositoryException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** Coordinates for {@link #resolve}; a null version is taken from dependency management. */
    org.apache.maven.model.Dependency coordinates(String groupId, String artifactId, String version) {
        org.apache.maven.model.Dependency dependency = new org.apache.maven.model.Dependency();
        dependency.setGroupId(groupId);
        dependency.setArtifactId(artifactId);
        dependency.setVersion(version);
        DependencyManagement management = session.getCurrentProject().getDependencyManagement();
        if (version == null && management != null) {
            management.getDependencies().stream()
                    .filter(managed -> managed.getManagementKey().equals(dependency.getManagementKey()))
                    .forEach(managed -> dependency.setVersion(managed.getVersion()));
        }
        return dependency;
    }

    /** The coordinates in a parameter of another plugin. */
    List<org.apache.maven.model.Dependency> listed(PluginSettings settings, String name) {
        List<org.apache.maven.model.Dependency> roots = new ArrayList<>();
        for (PluginSettings entry : settings.children(name)) {
            org.apache.maven.model.Dependency root =
                    coordinates(entry.text("groupId"), entry.text("artifactId"), entry.text("version"));
            root.setClassifier(entry.text("classifier"));
            roots.add(root);
        }
        return roots;
    }

    List<File> classpath(List<Artifact> artifacts) {
        return artifacts.stream().filter(artifact -> artifact.getExtension().equals("jar"))
                .map(this::location).collect(Collectors.toList());
    }

    File location(Artifact artifact) {
        MavenProject sibling = sibling(artifact);
        if (sibling != null && artifact.getClassifier().isEmpty()) {
            return new File(sibling.getBuild().getOutputDirectory());
        }
        if (sibling != null && artifact.getClassifier().equals("tests")) {
            File folder = new File(sibling.getBuild().getTestOutputDirectory());
            return folder.isDirectory() ? folder : artifact.getFile();
        }
        return artifact.getFile();
    }

    /** The module of the reactor that makes the artifact, or null. */
    MavenProject sibling(Artifact artifact) {
        return session.getProjects().stream()
                .filter(project -> project.getGroupId().equals(artifact.getGroupId())
                        && project.getArtifactId().equals(artifact.getArtifactId())
                        && project.getVersion().equals(artifact.getBaseVersion()))
                .findFirst().orElse(null);
    }
}
