package dev.netrep.gradle;

import static dev.netrep.plugin.Backports.listOf;

import dev.netrep.plugin.Netrep;
import dev.netrep.plugin.PublishedBinary;
import java.io.File;
import org.gradle.api.Project;
import org.gradle.api.artifacts.ConfigurationContainer;
import org.gradle.api.artifacts.Dependency;
import org.gradle.api.artifacts.ResolveException;
import org.gradle.api.initialization.dsl.ScriptHandler;

/** The published binary, or why there is none. The configuration cache can store either. */
final class Resolved {
    private final File file;
    private final String failure;

    private Resolved(File file, String failure) {
        this.file = file;
        this.failure = failure;
    }

    /** Looks where the plugin itself came from, and then in the project's repositories. */
    static Resolved binary(Project project, NetrepExtension settings) {
        if (Netrep.isInstalled(settings.getExecutable())) {
            return new Resolved(null, "it was not looked for, as a netrep was installed");
        }
        Dependency binary = project.getDependencies().create(PublishedBinary.coordinates());
        String failure = "";
        for (Project holder : new Project[] {project, project.getRootProject()}) {
            ScriptHandler script = holder.getBuildscript();
            for (ConfigurationContainer all : listOf(script.getConfigurations(), holder.getConfigurations())) {
                try {
                    return new Resolved(all.detachedConfiguration(binary).getSingleFile(), null);
                } catch (ResolveException e) {
                    failure = (e.getCause() == null ? e : e.getCause()).getMessage();
                }
            }
        }
        return new Resolved(null, failure);
    }

    File file() {
        if (file == null) {
            throw new IllegalStateException(failure);
        }
        return file;
    }
}
