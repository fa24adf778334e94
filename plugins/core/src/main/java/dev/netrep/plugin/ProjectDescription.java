package dev.netrep.plugin;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** The versioned description of a whole build, which is all that a plugin tells NetRep. */
public final class ProjectDescription {
    private static final int SCHEMA = 1;

    private final File root;
    private final File workDir;
    private final List<ModuleDescription> modules = new ArrayList<>();

    public ProjectDescription(File root, File buildFolder) {
        this.root = root;
        this.workDir = new File(buildFolder, "netrep");
    }

    /** Adds a module that the build has compiled, unless it has no classes at all. */
    public void add(ModuleDescription module) {
        module.tidy();
        if (!module.classes.isEmpty() || !module.testClasses.isEmpty()) {
            modules.add(module);
        }
    }

    public void write(File file) throws IOException {
        long lastCompiled = lastCompiled();
        List<Object> described = new ArrayList<>();
        for (ModuleDescription module : modules) {
            described.add(module.toMap(lastCompiled));
        }
        Map<String, Object> map = new LinkedHashMap<>();
        map.put("schema", SCHEMA);
        map.put("root", root);
        map.put("work_dir", workDir);
        map.put("java_home", javaHome());
        map.put("modules", described);
        Files.createDirectories(file.toPath().getParent());
        Files.writeString(file.toPath(), Json.of(map) + "\n");
    }

    /** One JDK serves all modules, and only the newest can load the classes of them all. */
    private File javaHome() throws IOException {
        File newest = null;
        for (ModuleDescription module : modules) {
            File home = Objects.requireNonNullElse(module.javaHome, new File(System.getProperty("java.home")));
            if (newest == null || javaVersion(home) > javaVersion(newest)) {
                newest = home;
            }
        }
        return newest;
    }

    private static int javaVersion(File home) throws IOException {
        Path release = home.toPath().resolve("release");
        if (!Files.isRegularFile(release)) {
            return 0;
        }
        return Files.readAllLines(release).stream()
                .filter(line -> line.matches("JAVA_VERSION=\"\\d.*"))
                .mapToInt(line -> Integer.parseInt(line.replaceFirst("\\D+(\\d+).*", "$1")))
                .findFirst().orElse(0);
    }

    private long lastCompiled() throws IOException {
        long newest = 0;
        for (ModuleDescription module : modules) {
            List<File> folders = new ArrayList<>(module.classes);
            folders.addAll(module.testClasses);
            for (File folder : folders) {
                try (Stream<Path> files = Files.walk(folder.toPath())) {
                    newest = files.filter(file -> file.toString().endsWith(".class"))
                            .mapToLong(file -> file.toFile().lastModified())
                            .reduce(newest, Math::max);
                }
            }
        }
        return newest;
    }
}
