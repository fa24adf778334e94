package dev.netrep.javac;

import com.sun.source.tree.CompilationUnitTree;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.util.ElementFilter;

/** Finds the static methods of one argument that the other files of a folder call, from their text alone. */
final class Helpers {
    private static final int MOST_FILES = 100;
    private static final int MOST_BYTES = 200_000;
    private static final int MOST_HELPERS = 24;
    private static final Pattern IMPORT = Pattern.compile("(?m)^import ([\\w.]+\\.(\\w+));");
    private static final Pattern CALL = Pattern.compile("[ (]([A-Z]\\w*+)(\\.[a-z]\\w*+)\\(");

    private Helpers() {
    }

    /** Each with the number of files that call it, the commonest first. */
    static Map<ExecutableElement, Integer> of(CompilationUnitTree unit, Function<String, TypeElement> classes) {
        String ownPackage = unit.getPackageName() == null ? "" : unit.getPackageName() + ".";
        Map<String, Integer> counts = new TreeMap<>();
        for (Path neighbour : neighbours(Path.of(unit.getSourceFile().toUri()))) {
            calls(neighbour, ownPackage).forEach(call -> counts.merge(call, 1, Integer::sum));
        }
        Map<ExecutableElement, Integer> helpers = new LinkedHashMap<>();
        counts.entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .takeWhile(call -> helpers.size() < MOST_HELPERS)
                .forEach(call -> named(call.getKey(), classes).forEach(it -> helpers.put(it, call.getValue())));
        return helpers;
    }

    private static List<Path> neighbours(Path file) {
        try (Stream<Path> folder = Files.list(file.getParent())) {
            return folder.filter(other -> other.toString().endsWith(".java") && !other.equals(file))
                    .filter(Files::isRegularFile).sorted().limit(MOST_FILES).toList();
        } catch (IOException e) {
            // A source that is given as text may have no folder.
            return List.of();
        }
    }

    /** The qualified names of the methods. */
    private static Set<String> calls(Path file, String ownPackage) {
        String text;
        try (var in = Files.newInputStream(file)) {
            text = new String(in.readNBytes(MOST_BYTES), StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            return Set.of();
        }
        Map<String, String> imports = new HashMap<>();
        for (Matcher found = IMPORT.matcher(text); found.find();) {
            imports.put(found.group(2), found.group(1));
        }
        Set<String> calls = new TreeSet<>();
        for (Matcher found = CALL.matcher(text); found.find();) {
            calls.add(imports.getOrDefault(found.group(1), ownPackage + found.group(1)) + found.group(2));
        }
        calls.removeIf(call -> call.startsWith("java."));
        return calls;
    }

    private static List<ExecutableElement> named(String call, Function<String, TypeElement> classes) {
        int dot = call.lastIndexOf('.');
        TypeElement owner = classes.apply(call.substring(0, dot));
        if (owner == null) {
            return List.of();
        }
        return ElementFilter.methodsIn(owner.getEnclosedElements()).stream()
                .filter(method -> method.getSimpleName().contentEquals(call.substring(dot + 1))
                        && method.getModifiers().contains(Modifier.STATIC)
                        && method.getParameters().size() == 1
                        && method.getTypeParameters().isEmpty()
                        && method.getReturnType().getKind() != TypeKind.VOID)
                .toList();
    }
}
