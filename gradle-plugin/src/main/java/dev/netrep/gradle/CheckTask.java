package dev.netrep.gradle;

import dev.netrep.plugin.Request;
import java.io.File;
import org.gradle.api.GradleException;
import org.gradle.api.tasks.options.Option;

/** Checks the patch that {@code --patch} names, without applying it. */
public class CheckTask extends NetrepTask {
    private static final String PATCH_HELP = "The file with the unified diff.";

    private String patch;
    private File startFolder;

    void readFrom(File folder) {
        startFolder = folder;
    }

    @Option(option = "patch", description = PATCH_HELP)
    @org.gradle.api.internal.tasks.options.Option(option = "patch", description = PATCH_HELP)
    public void setPatch(String patch) {
        this.patch = patch;
    }

    @Override
    protected void complete(Request request, NetrepExtension extension) {
        if (patch == null) {
            throw new GradleException("There is no patch to check. Name its file: gradle netrepCheck --patch FILE");
        }
        request.patch = startFolder.toPath().resolve(patch).toFile();
        request.deadline = extension.getDeadline();
    }
}
