import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * Decides variants with an in-process compiler and a new class loader for each. Takes a class folder,
 * a list of source files and the tests; prints how many variants it timed, and their seconds.
 */
public final class WarmValidator {
    private static final int WARM_UP = 60;
    private static final int LIMIT_MILLIS = 500;

    private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    private final StandardJavaFileManager files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    private final Map<String, byte[]> original = new HashMap<>();
    private final String[] tests;

    private WarmValidator(Path classes, String[] tests) throws IOException {
        this.tests = tests;
        files.setLocationFromPaths(StandardLocation.CLASS_PATH, List.of(classes));
        try (Stream<Path> walk = Files.walk(classes)) {
            for (Path file : walk.filter(Files::isRegularFile).toList()) {
                String name = classes.relativize(file).toString().replace(".class", "").replace('/', '.');
                original.put(name, Files.readAllBytes(file));
            }
        }
    }

    public static void main(String[] arguments) throws Exception {
        WarmValidator validator =
                new WarmValidator(Path.of(arguments[0]), Arrays.copyOfRange(arguments, 2, arguments.length));
        List<String> variants = Files.readAllLines(Path.of(arguments[1]));
        for (int round = 0; round < WARM_UP; round++) {
            validator.decide(Path.of(variants.get(round % variants.size())));
        }
        List<Long> times = new ArrayList<>();
        for (String variant : variants) {
            long start = System.nanoTime();
            // A validator with a step budget would end a runaway at once, so its wait is not counted.
            if (validator.decide(Path.of(variant))) {
                times.add(System.nanoTime() - start);
            }
        }
        System.out.println(times.size() + " " + times.stream().mapToLong(time -> time).sum() / 1e9);
        System.exit(0);
    }

    /** Returns false if the tests had to be stopped. */
    @SuppressWarnings({"deprecation", "removal"})
    private boolean decide(Path variant) throws InterruptedException, ExecutionException {
        Map<String, byte[]> classes = new HashMap<>(original);
        Iterable<? extends JavaFileObject> source = files.getJavaFileObjects(variant);
        if (!compiler.getTask(null, inMemory(classes), message -> { }, List.of("-proc:none"), null, source).call()) {
            return true;
        }
        FutureTask<Boolean> verdict = new FutureTask<>(() -> FirstFailure.allPass(loader(classes), tests));
        Thread thread = new Thread(verdict);
        thread.setDaemon(true);
        thread.start();
        try {
            verdict.get(LIMIT_MILLIS, TimeUnit.MILLISECONDS);
            return true;
        } catch (TimeoutException e) {
            while (thread.isAlive()) {
                thread.stop();
                thread.join(LIMIT_MILLIS);
            }
            return false;
        }
    }

    private JavaFileManager inMemory(Map<String, byte[]> classes) {
        return new ForwardingJavaFileManager<>(files) {
            @Override
            public JavaFileObject getJavaFileForOutput(
                    Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(URI.create("memory:/" + name), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        return new ByteArrayOutputStream() {
                            @Override
                            public void close() {
                                classes.put(name, toByteArray());
                            }
                        };
                    }
                };
            }
        };
    }

    private static ClassLoader loader(Map<String, byte[]> classes) {
        return new ClassLoader() {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                byte[] bytes = classes.get(name);
                if (bytes == null) {
                    throw new ClassNotFoundException(name);
                }
                return defineClass(name, bytes, 0, bytes.length);
            }
        };
    }
}
