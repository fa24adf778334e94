package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;
import static dev.netrep.plugin.Backports.orElse;

import java.io.File;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.artifact.versioning.ComparableVersion;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluationException;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** The parameters of one execution of another plugin, evaluated as Maven would for that plugin. */
final class PluginSettings {
    private final MavenSession session;
    private final Plugin plugin;
    private final PluginExecution execution;
    private final Xpp3Dom configuration;

    private PluginSettings(MavenSession session, Plugin plugin, PluginExecution execution, Xpp3Dom configuration) {
        this.session = session;
        this.plugin = plugin;
        this.execution = execution;
        this.configuration = orElse(configuration, new Xpp3Dom("configuration"));
    }

    /** The executions of a goal in the current project, with the lifecycle's own first. */
    static List<PluginSettings> of(MavenSession session, String artifactId, String goal) {
        List<PluginSettings> found = new ArrayList<>();
        Plugin plugin = session.getCurrentProject().getPlugin("org.apache.maven.plugins:" + artifactId);
        List<PluginExecution> executions = plugin == null ? listOf() : plugin.getExecutions();
        for (PluginExecution execution : executions) {
            if (execution.getGoals().contains(goal) && !"none".equals(execution.getPhase())) {
                int place = execution.getId().equals("default-" + goal) ? 0 : found.size();
                Xpp3Dom configuration = (Xpp3Dom) execution.getConfiguration();
                found.add(place, new PluginSettings(session, plugin, execution, configuration));
            }
        }
        return found;
    }

    String id() {
        return execution.getId();
    }

    /** The phase that the pom names for the execution; null for the goal's own. */
    String phase() {
        return execution.getPhase();
    }

    String version() {
        return plugin.getVersion();
    }

    /** A plugin whose version is left to Maven counts as new. */
    boolean isOlderThan(String version) {
        return plugin.getVersion() != null
                && new ComparableVersion(plugin.getVersion()).compareTo(new ComparableVersion(version)) < 0;
    }

    List<Dependency> dependencies() {
        return plugin.getDependencies();
    }

    /** The parameter, else the property that it defaults to, else null. */
    String text(String name, String property) {
        String value = text(name);
        return value != null ? value : evaluate("${" + property + "}");
    }

    String text(String name) {
        Xpp3Dom child = configuration.getChild(name);
        return child == null ? null : evaluate(child.getValue());
    }

    boolean flag(String name, String property) {
        return Boolean.parseBoolean(text(name, property));
    }

    File file(String name, String property) {
        String path = text(name, property);
        return path == null ? null : resolve(path);
    }

    File resolve(String path) {
        return session.getCurrentProject().getBasedir().toPath().resolve(path).normalize().toFile();
    }

    /** A list, written as child elements or with commas. */
    List<String> list(String name, String property) {
        List<String> values = new ArrayList<>();
        children(name).forEach(child -> values.add(evaluate(child.configuration.getValue())));
        if (values.isEmpty()) {
            values.addAll(listOf(orElse(text(name, property), "").split("\\s*,\\s*")));
        }
        values.removeIf(value -> value == null || value.isEmpty());
        return values;
    }

    /** A map, written as elements named by their keys or as properties with a name and a value. */
    Map<String, String> map(String name) {
        Map<String, String> values = new LinkedHashMap<>();
        for (PluginSettings child : children(name)) {
            boolean pair = child.text("name") != null;
            String value = pair ? child.text("value") : evaluate(child.configuration.getValue());
            values.put(pair ? child.text("name") : child.configuration.getName(), value == null ? "" : value);
        }
        return values;
    }

    PluginSettings child(String name) {
        return new PluginSettings(session, plugin, execution, configuration.getChild(name));
    }

    List<PluginSettings> children(String name) {
        List<PluginSettings> children = new ArrayList<>();
        Xpp3Dom parent = configuration.getChild(name);
        for (Xpp3Dom child : parent == null ? new Xpp3Dom[0] : parent.getChildren()) {
            children.add(new PluginSettings(session, plugin, execution, child));
        }
        return children;
    }

    String evaluate(String expression) {
        try {
            Object value = new PluginParameterExpressionEvaluator(session, new MojoExecution(null))
                    .evaluate(expression);
            return value == null || value.toString().trim().isEmpty() ? null : value.toString().trim();
        } catch (ExpressionEvaluationException e) {
            // Only the other plugin could evaluate it, so the parameter keeps its default.
            return null;
        }
    }
}
