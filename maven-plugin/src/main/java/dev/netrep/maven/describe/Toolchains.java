package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;

/** The JDKs that the current project's plugins are told to use. */
final class Toolchains {
    private final MavenSession session;
    private final ToolchainManager manager;

    Toolchains(MavenSession session, ToolchainManager manager) {
        this.session = session;
        this.manager = manager;
    }

    /** That of the plugin's {@code jdkToolchain}, else that of the toolchains plugin, else null. */
    File home(PluginSettings settings) throws IOException {
        Toolchain own = first(settings.map("jdkToolchain"));
        Toolchain toolchain = own != null ? own : chosenForProject();
        return toolchain == null ? null : homeOf(toolchain.findTool("java"));
    }

    private Toolchain chosenForProject() {
        try {
            return manager.getToolchainFromBuildContext("jdk", session);
        } catch (RuntimeException e) {
            // Maven 4 tells only a goal that is running, so the plugin's choice is made again.
            List<PluginSettings> executions = PluginSettings.of(session, "maven-toolchains-plugin", "toolchain");
            return executions.isEmpty() ? null : first(executions.get(0).child("toolchains").map("jdk"));
        }
    }

    private Toolchain first(Map<String, String> wanted) {
        List<Toolchain> found = wanted.isEmpty() ? listOf() : manager.getToolchains(session, "jdk", wanted);
        return found.isEmpty() ? null : found.get(0);
    }

    /** The JDK that has this program in its {@code bin} folder. */
    static File homeOf(String program) throws IOException {
        return new File(program).getCanonicalFile().getParentFile().getParentFile();
    }
}
