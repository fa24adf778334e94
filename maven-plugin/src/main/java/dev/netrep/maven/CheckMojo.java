package dev.netrep.maven;

import dev.netrep.plugin.Request;
import java.io.File;
import org.apache.maven.plugins.annotations.Execute;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;

/** Checks a patch without applying it. */
@Mojo(name = "check", aggregator = true, threadSafe = true)
@Execute(phase = LifecyclePhase.PROCESS_TEST_CLASSES)
public final class CheckMojo extends NetrepMojo {
    /** The file with the unified diff. */
    @Parameter(property = "netrep.patch", required = true)
    private File patch;

    @Override
    String command() {
        return "check";
    }

    @Override
    void complete(Request request) {
        request.patch = patch;
    }
}
