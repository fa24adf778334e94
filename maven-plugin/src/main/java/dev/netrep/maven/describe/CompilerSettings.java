package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.listOf;
import static dev.netrep.plugin.Backports.orElse;
import static dev.netrep.plugin.Backports.setOf;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Dependency;
import org.apache.maven.project.MavenProject;

/** Translates how maven-compiler-plugin compiles a module's main sources. */
final class CompilerSettings {
    private static final Set<String> COMPILE_SCOPES = setOf("compile", "provided", "system");

    private CompilerSettings() {
    }

    static void describe(MavenSession session, Dependencies dependencies, Toolchains toolchains,
            ModuleDescription module) throws IOException {
        MavenProject project = session.getCurrentProject();
        module.classes.add(new File(project.getBuild().getOutputDirectory()));
        module.compileClasspath.addAll(dependencies.classpath(dependencies.artifacts(COMPILE_SCOPES::contains)));
        List<PluginSettings> executions = PluginSettings.of(session, "maven-compiler-plugin", "compile");
        if (executions.isEmpty()) {
            return;
        }
        PluginSettings settings = executions.get(0);
        File buildFolder = new File(project.getBuild().getDirectory());
        project.getCompileSourceRoots().forEach(root -> module.addSourceRoot(settings.resolve(root), buildFolder));
        // Annotation processors write these anew, and refuse to when they are among the inputs.
        module.generatedSources.remove(settings.resolve(orElse(
                settings.text("generatedSourcesDirectory"), buildFolder + "/generated-sources/annotations")));
        module.encoding = orElse(settings.text("encoding", "encoding"),
                project.getProperties().getProperty("project.build.sourceEncoding", "UTF-8"));
        addLanguageOptions(settings, module.compilerArgs);
        addWarningOptions(settings, module.compilerArgs);
        addProcessorOptions(settings, dependencies, module.compilerArgs);
        settings.map("compilerArguments").forEach((name, value) -> addMapped(module.compilerArgs, name, value));
        module.compilerHome = toolchains.home(settings);
        String executable = settings.text("executable", "maven.compiler.executable");
        if (settings.flag("fork", "maven.compiler.fork") && executable != null && new File(executable).isAbsolute()) {
            module.compilerHome = Toolchains.homeOf(executable);
        }
        module.compilerArgs.addAll(settings.list("compilerArgs", "maven.compiler.compilerArgs"));
        String single = settings.text("compilerArgument");
        if (single != null) {
            module.compilerArgs.add(single);
        }
    }

    private static void addLanguageOptions(PluginSettings settings, List<String> options) {
        String release = settings.text("release", "maven.compiler.release");
        addOption(options, "--release", release);
        if (release == null) {
            addOption(options, "-source", settings.text("source", "maven.compiler.source"));
            addOption(options, "-target", settings.text("target", "maven.compiler.target"));
        }
        if (settings.flag("parameters", "maven.compiler.parameters")) {
            options.add("-parameters");
        }
        if (settings.flag("enablePreview", "maven.compiler.enablePreview")) {
            options.add("--enable-preview");
        }
    }

    /** With {@code -Werror}, which warnings are shown decides whether a patch builds. */
    private static void addWarningOptions(PluginSettings settings, List<String> options) {
        String shown = settings.text("showWarnings", "maven.compiler.showWarnings");
        if (settings.flag("showDeprecation", "maven.compiler.showDeprecation")) {
            options.add("-deprecation");
        } else if (shown == null ? settings.isOlderThan("3.11.0") : !Boolean.parseBoolean(shown)) {
            options.add("-nowarn");
        }
        if (settings.flag("failOnWarning", "maven.compiler.failOnWarning")) {
            options.add("-Werror");
        }
    }

    private static void addProcessorOptions(PluginSettings settings, Dependencies dependencies, List<String> options)
            throws IOException {
        String proc = settings.text("proc", "maven.compiler.proc");
        if (proc != null) {
            options.add("-proc:" + proc);
        }
        List<Dependency> roots = dependencies.listed(settings, "annotationProcessorPaths");
        addOption(options, "-processorpath", dependencies.classpath(dependencies.resolve(roots)).stream()
                .map(File::getPath).collect(Collectors.joining(File.pathSeparator)));
        addOption(options, "-processor",
                String.join(",", settings.list("annotationProcessors", "maven.compiler.annotationProcessors")));
    }

    /** An entry of {@code compilerArguments}, whose element is named like the option. */
    private static void addMapped(List<String> options, String name, String value) {
        String option = name.startsWith("-") ? name : "-" + name;
        if (value.isEmpty()) {
            options.add(option);
        } else {
            options.addAll(option.startsWith("-A") ? listOf(option + "=" + value) : listOf(option, value));
        }
    }

    private static void addOption(List<String> options, String name, String value) {
        if (value != null && !value.isEmpty()) {
            options.addAll(listOf(name, value));
        }
    }
}
