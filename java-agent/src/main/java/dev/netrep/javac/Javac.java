package dev.netrep.javac;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import com.eclipsesource.json.JsonObject;
import com.eclipsesource.json.JsonValue;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.Trees;
import dev.netrep.agent.Compiling;
import dev.netrep.agent.Wire;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** The JDK's compiler, kept warm. */
public final class Javac implements Compiling {
    private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    /** A file manager keeps its jars indexed, and also the options that it was first given. */
    private final Map<List<String>, StandardJavaFileManager> fileManagers = new HashMap<>();

    /** Compiles the request's files, and returns the errors. */
    @Override
    public JsonValue compile(JsonObject request) throws IOException {
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        JsonArray errors = Json.array();
        boolean compiled;
        try {
            compiled = task(request, diagnostics).call();
        } catch (RuntimeException e) {
            // A refused option, or an annotation processor that threw.
            return errors.add(Json.object().add("text", String.valueOf(e.getMessage())));
        }
        for (Diagnostic<? extends JavaFileObject> diagnostic : diagnostics.getDiagnostics()) {
            if (diagnostic.getKind() == Diagnostic.Kind.ERROR) {
                errors.add(Json.object()
                        .add("file", diagnostic.getSource() == null ? null : diagnostic.getSource().getName())
                        .add("position", Math.max(0, diagnostic.getPosition()))
                        .add("code", String.valueOf(diagnostic.getCode()))
                        .add("text", diagnostic.toString()));
            }
        }
        if (!compiled && errors.isEmpty()) {
            errors.add(Json.object().add("text", "javac failed without a message"));
        }
        return errors;
    }

    /** Parses the request's files, and returns the statements of each. */
    @Override
    public JsonValue statements(JsonObject request) throws IOException {
        JavacTask task = task(request, new DiagnosticCollector<>());
        JsonArray files = Json.array();
        for (CompilationUnitTree unit : task.parse()) {
            files.add(new Statements(unit, Trees.instance(task).getSourcePositions()).list());
        }
        return files;
    }

    /** Attributes the request's one file, and returns the typed tree of the wanted members. */
    @Override
    public JsonValue outline(JsonObject request) throws IOException {
        JavacTask task = task(request, new DiagnosticCollector<>());
        CompilationUnitTree unit = task.parse().iterator().next();
        task.analyze();
        long[] wanted = Wire.list(request, "positions").stream().mapToLong(JsonValue::asLong).toArray();
        return new Outline(task, unit, wanted).export();
    }

    private JavacTask task(JsonObject request, DiagnosticCollector<JavaFileObject> diagnostics) throws IOException {
        List<String> options = Wire.strings(request, "options");
        StandardJavaFileManager files = fileManagers.get(options);
        if (files == null) {
            files = compiler.getStandardFileManager(null, Locale.ROOT, StandardCharsets.UTF_8);
            fileManagers.put(options, files);
        }
        List<Path> out = List.of(Path.of(Wire.string(request, "out")));
        files.setLocationFromPaths(StandardLocation.CLASS_PATH, Wire.paths(request, "classpath"));
        files.setLocationFromPaths(StandardLocation.SOURCE_PATH, List.of());
        files.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, out);
        files.setLocationFromPaths(StandardLocation.SOURCE_OUTPUT, out);
        List<SourceFile> sources = new ArrayList<>();
        for (JsonValue file : Wire.list(request, "files")) {
            sources.add(new SourceFile(file.asObject(), Wire.string(request, "encoding")));
        }
        return (JavacTask) compiler.getTask(Writer.nullWriter(), files, diagnostics, options, null, sources);
    }
}
