import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;

/** Compiles each project from nothing and runs all its tests. Prints a line of name=verdict for each. */
public final class Judge extends RunListener {
    private final Map<String, String> verdicts = new TreeMap<>();

    public static void main(String[] projects) throws Exception {
        for (String project : projects) {
            Path out = Files.createTempDirectory(Path.of("."), "classes");
            List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", out.toString()));
            try (Stream<Path> files = Files.walk(Path.of(project, "src"))) {
                files.map(Path::toString).filter(name -> name.endsWith(".java")).forEach(arguments::add);
            }
            if (ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)) != 0) {
                System.out.println("javac=failed");
                continue;
            }
            Judge judge = new Judge();
            JUnitCore junit = new JUnitCore();
            junit.addListener(judge);
            try (URLClassLoader loader = new URLClassLoader(new URL[] {out.toUri().toURL()});
                    Stream<Path> classes = Files.list(out.resolve("q"))) {
                for (String name : classes.map(file -> file.getFileName().toString()).sorted().toList()) {
                    if (name.endsWith("Test.class")) {
                        junit.run(loader.loadClass("q." + name.replace(".class", "")));
                    }
                }
            }
            System.out.println(judge.verdicts.toString().replaceAll("[{},]", ""));
        }
    }

    @Override
    public void testFailure(Failure failure) {
        verdicts.put(failure.getDescription().getDisplayName(), "failed");
    }

    @Override
    public void testAssumptionFailure(Failure failure) {
        verdicts.put(failure.getDescription().getDisplayName(), "skipped");
    }

    @Override
    public void testFinished(Description test) {
        verdicts.putIfAbsent(test.getDisplayName(), "passed");
    }
}
