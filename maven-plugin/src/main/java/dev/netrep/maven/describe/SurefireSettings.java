package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.orElse;
import static dev.netrep.plugin.Backports.replaceAll;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/** Translates how Surefire starts a module's tests. */
final class SurefireSettings {
    private static final Pattern LATE_PROPERTY = Pattern.compile("[@$]\\{([^}]+)}");
    private static final Pattern WORD = Pattern.compile("(?:\"[^\"]*\"|'[^']*'|[^\\s\"'])+");
    private static final Pattern QUOTED = Pattern.compile("\"([^\"]*)\"|'([^']*)'");
    private static final Pattern FORK_NUMBER = Pattern.compile("\\$\\{surefire\\.(fork|thread)Number}");

    private final MavenSession session;
    private final MavenProject project;
    private final PluginSettings settings;

    SurefireSettings(MavenSession session, PluginSettings settings) {
        this.session = session;
        this.project = session.getCurrentProject();
        this.settings = settings;
    }

    void describe(ModuleDescription module) throws IOException {
        project.getTestCompileSourceRoots().forEach(root -> module.testSources.add(settings.resolve(root)));
        module.testClasses.add(settings.resolve(orElse(
                settings.text("testClassesDirectory"), project.getBuild().getTestOutputDirectory())));
        module.testReports = settings.resolve(orElse(
                settings.text("reportsDirectory"), project.getBuild().getDirectory() + "/surefire-reports"));
        module.workingDir = settings.resolve(late(orElse(settings.text("workingDirectory"), "")));
        Files.createDirectories(module.workingDir.toPath());
        settings.map("environmentVariables").forEach((name, value) -> module.environment.put(name, late(value)));
        module.includeTags.addAll(settings.list("groups", "groups"));
        module.excludeTags.addAll(settings.list("excludedGroups", "excludedGroups"));
        SurefireForks.describe(settings, module);
        String jvm = settings.text("jvm", "jvm");
        if (jvm != null) {
            module.javaHome = Toolchains.homeOf(jvm);
        }
        if (!"false".equals(settings.text("enableAssertions", "enableAssertions"))) {
            module.jvmArgs.add("-ea");
        }
        module.jvmArgs.addAll(words(late(orElse(settings.text("argLine", "argLine"), ""))));
        module.lateProperties.putAll(systemProperties());
    }

    /** Later sources win, in Surefire's order. */
    private Map<String, String> systemProperties() throws IOException {
        Map<String, String> values = new TreeMap<>(settings.map("systemProperties"));
        File file = settings.file("systemPropertiesFile", "surefire.systemPropertiesFile");
        if (file != null && file.isFile()) {
            Properties stored = new Properties();
            try (InputStream in = Files.newInputStream(file.toPath())) {
                stored.load(in);
            }
            stored.forEach((name, value) -> values.put(name.toString(), value.toString()));
        }
        values.putAll(settings.map("systemPropertyVariables"));
        values.replaceAll((name, value) -> FORK_NUMBER.matcher(value).replaceAll("1"));
        if (!"false".equals(settings.text("promoteUserPropertiesToSystemProperties"))) {
            session.getUserProperties().forEach((name, value) -> values.put(name.toString(), value.toString()));
        }
        values.keySet().removeIf(name -> name.matches("netrep\\..*|test|argLine|maven\\.ext\\.class\\.path"));
        // The Platform falls back on system properties for its parameters.
        Properties parameters = new Properties();
        parameters.load(new StringReader(settings.map("properties").getOrDefault("configurationParameters", "")));
        parameters.forEach((name, value) -> values.put(name.toString(), value.toString()));
        values.put("basedir", project.getBasedir().getPath());
        values.put("localRepository", session.getRepositorySession().getLocalRepository().getBasedir().getPath());
        return values;
    }

    /** Fills in properties that other plugins set during the build, as in {@code @{argLine}}. */
    private String late(String text) {
        return replaceAll(LATE_PROPERTY.matcher(FORK_NUMBER.matcher(text).replaceAll("1")), found -> {
            String value = settings.evaluate("${" + found.group(1) + "}");
            return Matcher.quoteReplacement(orElse(value, ""));
        });
    }

    private static List<String> words(String line) {
        List<String> words = new ArrayList<>();
        for (Matcher word = WORD.matcher(line); word.find();) {
            words.add(QUOTED.matcher(word.group()).replaceAll("$1$2"));
        }
        return words;
    }
}
