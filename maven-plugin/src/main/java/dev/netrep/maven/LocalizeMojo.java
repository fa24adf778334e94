package dev.netrep.maven;

import org.apache.maven.plugins.annotations.Execute;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;

/** Ranks the statements that may make the tests fail. */
@Mojo(name = "localize", aggregator = true, threadSafe = true)
@Execute(phase = LifecyclePhase.PROCESS_TEST_CLASSES)
public final class LocalizeMojo extends NetrepMojo {
    @Override
    String command() {
        return "localize";
    }
}
