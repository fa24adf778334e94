import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.runner.JUnitCore;
import org.junit.runner.Result;

/**
 * Compiles many variants of the library in one JVM and runs compiled tests on each.
 *
 * <p>The arguments are a folder of test classes and then the projects. For each project it prints
 * one line: the names of the failed tests, so an empty line when all pass.
 */
public final class Judge {
    private Judge() {
    }

    public static void main(String[] arguments) throws IOException, ClassNotFoundException {
        Path tests = Path.of(arguments[0]);
        for (String project : List.of(arguments).subList(1, arguments.length)) {
            Path classes = compile(Path.of(project));
            URL[] classpath = {classes.toUri().toURL(), tests.toUri().toURL()};
            try (URLClassLoader loader = new URLClassLoader(classpath)) {
                List<Class<?>> suites = new ArrayList<>();
                for (Path file : find(tests, ".*(Test|Checks)\\.class")) {
                    String name = tests.relativize(file).toString().replace(".class", "");
                    suites.add(loader.loadClass(name.replace('/', '.')));
                }
                Result result = JUnitCore.runClasses(suites.toArray(Class<?>[]::new));
                Stream<String> failed = result.getFailures().stream().map(it -> it.getTestHeader());
                System.out.println(suites.isEmpty() ? "no tests" : String.join(" ", failed.toList()));
            }
        }
    }

    private static Path compile(Path project) throws IOException {
        Path classes = Files.createDirectories(project.resolve("target/judged"));
        List<String> options = new ArrayList<>(List.of("-proc:none", "-d", classes.toString()));
        find(project.resolve("src/main/java"), ".*\\.java").forEach(it -> options.add(it.toString()));
        if (ToolProvider.getSystemJavaCompiler().run(null, null, null, options.toArray(String[]::new)) != 0) {
            throw new IOException(project + " does not compile");
        }
        return classes;
    }

    private static List<Path> find(Path folder, String pattern) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().matches(pattern)).sorted().toList();
        }
    }
}
