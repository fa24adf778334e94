package dev.netrep.gradle.describe;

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

/** How a project compiles its main sources, held in a form that the configuration cache can store. */
final class CompileSettings {
    private final File buildFolder;
    private final FileCollection sources;
    private final FileCollection classes;
    private final FileCollection output;
    private final FileCollection jar;
    private final FileCollection classpath;
    private final FileCollection processors;
    private final String encoding;
    private final List<String> options = new ArrayList<>();

    CompileSettings(Project project) {
        SourceSet main = sourceSets(project).getByName(SourceSet.MAIN_SOURCE_SET_NAME);
        JavaCompile compile = (JavaCompile) project.getTasks().getByName(main.getCompileJavaTaskName());
        CompileOptions given = compile.getOptions();
        buildFolder = AnyGradle.buildFolder(project);
        sources = main.getJava().getSourceDirectories();
        classes = main.getOutput().getClassesDirs();
        output = project.files(main.getOutput());
        jar = project.getTasks().getByName(main.getJarTaskName()).getOutputs().getFiles();
        classpath = compile.getClasspath();
        processors = given.getAnnotationProcessorPath();
        encoding = (String) AnyGradle.get(given, "getEncoding");

        List<String> all = AnyGradle.strings(given, "getAllCompilerArgs");
        options.addAll(all.isEmpty() ? AnyGradle.strings(given, "getCompilerArgs") : all);
        Object release = AnyGradle.get(given, "getRelease");
        if (release != null) {
            options.addAll(List.of("--release", release.toString()));
        } else if (options.stream().noneMatch(option -> option.startsWith("--release")) && !isUnset(compile)) {
            options.addAll(List.of("-source", compile.getSourceCompatibility()));
            options.addAll(List.of("-target", compile.getTargetCompatibility()));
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

    void describe(Part part) {
        ModuleDescription module = part.module;
        sources.forEach(root -> module.addSourceRoot(root, buildFolder));
        module.classes.addAll(classes.getFiles());
        module.compileClasspath.addAll(classpath.getFiles());
        module.encoding = encoding;
        module.compilerArgs.addAll(options);
        if (processors != null) {
            module.compilerArgs.addAll(
                    processors.isEmpty() ? List.of("-proc:none") : List.of("-processorpath", processors.getAsPath()));
        }
        part.jars.addAll(jar.getFiles());
        part.jarContents.addAll(output.getFiles());
    }
}
