package dev.netrep.gradle;

import dev.netrep.plugin.Request;
import org.gradle.api.tasks.options.Option;

/** Searches for a patch, and with {@code --apply} writes it into the sources. */
public class RepairTask extends NetrepTask {
    private static final String APPLY_HELP = "Writes the best patch into the sources.";

    private boolean apply;

    @Option(option = "apply", description = APPLY_HELP)
    @org.gradle.api.internal.tasks.options.Option(option = "apply", description = APPLY_HELP)
    public void setApply(boolean apply) {
        this.apply = apply;
    }

    @Override
    protected void complete(Request request, NetrepExtension extension) {
        request.apply = apply;
        request.maxPatches = extension.getMaxPatches();
        request.minConfidence = extension.getMinConfidence();
        request.deadline = extension.getDeadline();
    }
}
