package dev.netrep.maven;

import dev.netrep.plugin.Request;
import org.apache.maven.plugins.annotations.Execute;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;

/** Searches for a patch that makes the failing tests pass. */
@Mojo(name = "repair", aggregator = true, threadSafe = true)
@Execute(phase = LifecyclePhase.PROCESS_TEST_CLASSES)
public final class RepairMojo extends NetrepMojo {
    /** Whether to write the best patch into the sources. */
    @Parameter(property = "netrep.apply", defaultValue = "false")
    private boolean apply;

    /** How many patches to search for. */
    @Parameter(property = "netrep.maxPatches")
    private Integer maxPatches;

    /** The least confidence, from 0 to 1, of a patch that is reported. */
    @Parameter(property = "netrep.minConfidence")
    private Double minConfidence;

    /** The limit on NetRep's whole run, in seconds. */
    @Parameter(property = "netrep.deadline")
    private Integer deadline;

    @Override
    String command() {
        return "repair";
    }

    @Override
    void complete(Request request) {
        request.apply = apply;
        request.maxPatches = maxPatches;
        request.minConfidence = minConfidence;
        request.deadline = deadline;
    }
}
