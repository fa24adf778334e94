package dev.netrep.gradle.describe;

import static dev.netrep.plugin.Backports.listOf;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.gradle.api.JavaVersion;
import org.gradle.api.Project;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.compile.CompileOptions;
import org.gradle.api.tasks.compile.JavaCompile;

/** How a project compiles one source set, held in a form that the configuration cache can store. */
final class CompileSettings {
    private final String name;
    private final File buildFolder;
    private final FileCollection sources;
    private final FileCollection classes;
    private final FileCollection output;
    private final FileCollection jar;
    private final FileCollection classpath;
    private final FileCollection processors;
    private final File compilerHome;
    private final String encoding;
    private final List<String> options = new ArrayList<>();

    CompileSettings(Project project, SourceSet set) {
        name = set.getName();
        JavaCompile compile = (JavaCompile) project.getTasks().getByName(set.getCompileJavaTaskName());
        CompileOptions given = compile.getOptions();
        buildFolder = AnyGradle.buildFolder(project);
        sources = set.getJava().getSourceDirectories();
        classes = set.getOutput().getClassesDirs();
        output = project.files(set.getOutput());
        jar = isMain() ? project.getTasks().getByName(set.getJarTaskName()).getOutputs().getFiles() : project.files();
        classpath = compile.getClasspath();
        processors = given.getAnnotationProcessorPath();
        compilerHome = AnyGradle.folder(compile, "getJavaCompiler", "getMetadata", "getInstallationPath");
        encoding = (String) AnyGradle.get(given, "getEncoding");

        List<String> all = AnyGradle.strings(given, "getAllCompilerArgs");
        options.addAll(all.isEmpty() ? AnyGradle.strings(given, "getCompilerArgs") : all);
        Object release = AnyGradle.get(given, "getRelease");
        if (release != null) {
            options.addAll(listOf("--release", release.toString()));
        } else if (options.stream().noneMatch(option -> option.startsWith("--release")) && !isUnset(compile)) {
            options.addAll(listOf("-source", compile.getSourceCompatibility()));
            options.addAll(listOf("-target", compile.getTargetCompatibility()));
        }
    }

    /** A Gradle from before toolchains misnames JDKs newer than itself, and passes them no version. */
    private static boolean isUnset(JavaCompile compile) {
        return AnyGradle.get(compile, "getJavaCompiler") == null
                && compile.getSourceCompatibility().equals(JavaVersion.current().toString());
    }

    static SourceSetContainer sourceSets(Project project) {
        return (SourceSetContainer) project.property("sourceSets");
    }

    private boolean isMain() {
        return name.equals(SourceSet.MAIN_SOURCE_SET_NAME);
    }

    /** Only the main source set is patched. */
    void describe(Part part) {
        ModuleDescription module = isMain() ? part.main : new ModuleDescription(part.main.name + " (" + name + ")");
        if (isMain()) {
            sources.forEach(root -> module.addSourceRoot(root, buildFolder));
        } else {
            module.generatedSources.addAll(sources.getFiles());
            part.helpers.add(module);
        }
        module.compilerHome = compilerHome;
        module.classes.addAll(classes.getFiles());
        module.compileClasspath.addAll(classpath.getFiles());
        module.encoding = encoding;
        module.compilerArgs.addAll(options);
        if (processors != null) {
            module.compilerArgs.addAll(
                    processors.isEmpty() ? listOf("-proc:none") : listOf("-processorpath", processors.getAsPath()));
        }
        jar.forEach(file -> part.jars.put(file, new ArrayList<>(output.getFiles())));
        part.outputs.addAll(output.getFiles());
    }
}
