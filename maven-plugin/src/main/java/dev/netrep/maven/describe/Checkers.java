package dev.netrep.maven.describe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;

/** The plugins that only judge or format a project. The tests need nothing of theirs, and they can take long. */
final class Checkers {
    private static final List<String> PLUGINS = Arrays.asList(
            "com.diffplug.spotless:spotless-maven-plugin",
            "com.github.siom79.japicmp:japicmp-maven-plugin",
            "com.github.spotbugs:spotbugs-maven-plugin",
            "com.mycila:license-maven-plugin",
            "com.spotify.fmt:fmt-maven-plugin",
            "de.thetaphi:forbiddenapis",
            "io.spring.javaformat:spring-javaformat-maven-plugin",
            "net.revelc.code.formatter:formatter-maven-plugin",
            "net.revelc.code:impsort-maven-plugin",
            "org.apache.maven.plugins:maven-checkstyle-plugin",
            "org.apache.maven.plugins:maven-enforcer-plugin",
            "org.apache.maven.plugins:maven-pmd-plugin",
            "org.apache.rat:apache-rat-plugin",
            "org.codehaus.mojo:animal-sniffer-maven-plugin",
            "org.gaul:modernizer-maven-plugin",
            "org.owasp:dependency-check-maven");

    private Checkers() {
    }

    static void leaveOut(MavenProject project) {
        for (Plugin plugin : project.getBuildPlugins()) {
            if (PLUGINS.contains(plugin.getKey())) {
                plugin.setExecutions(new ArrayList<>());
            }
        }
    }
}
