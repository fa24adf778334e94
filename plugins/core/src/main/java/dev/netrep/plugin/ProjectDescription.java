package dev.netrep.plugin;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The versioned description of a whole build, which is all that a plugin tells NetRep. */
public final class ProjectDescription {
    private static final int SCHEMA = 1;

    private final File root;
    private final File workDir;
    private final List<ModuleDescription> modules = new ArrayList<>();
    private final List<ModuleDescription> helpers = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    public ProjectDescription(File root, File buildFolder) {
        this.root = root;
        this.workDir = new File(buildFolder, "netrep");
    }

    /** Adds a module that the build has compiled, unless it has no classes at all. */
    public void add(ModuleDescription module) {
        module.warnings.forEach(warning -> warnings.add(module.name + ": " + warning));
        module.tidy();
        if (!module.classes.isEmpty() || !module.testClasses.isEmpty()) {
            modules.add(module);
        }
    }

    /**
     * Adds code that is never patched, such as test fixtures, if other code has it on its classpath.
     * NetRep must know it from a library, because it links to the classes that are patched.
     */
    public void addIfUsed(ModuleDescription helper) {
        helper.tidy();
        helpers.add(helper);
    }

    private boolean isUsed(ModuleDescription helper) {
        return modules.stream().anyMatch(module -> !Collections.disjoint(module.testClasspath, helper.classes));
    }

    public void write(File file) throws IOException {
        long lastEdited = lastEdited();
        File javaHome = javaHome();
        List<ModuleDescription> all = new ArrayList<>(modules);
        helpers.stream().filter(this::isUsed).forEach(all::add);
        List<Object> described = new ArrayList<>();
        for (ModuleDescription module : all) {
            Jdks.compileAsTheBuild(module, javaHome, warnings);
            described.add(module.toMap(lastEdited));
        }
        Map<String, Object> map = new LinkedHashMap<>();
        map.put("schema", SCHEMA);
        map.put("root", root);
        map.put("work_dir", workDir);
        map.put("java_home", javaHome);
        map.put("modules", described);
        map.put("warnings", warnings);
        Files.createDirectories(file.toPath().getParent());
        Files.write(file.toPath(), (Json.of(map) + "\n").getBytes(StandardCharsets.UTF_8));
    }

    /** One JDK serves all modules, and only the newest can load the classes of them all. */
    private File javaHome() throws IOException {
        File newest = null;
        for (ModuleDescription module : modules) {
            File home = Jdks.orOwn(module.javaHome);
            if (newest == null || Jdks.version(home) > Jdks.version(newest)) {
                newest = home;
            }
        }
        return newest;
    }

    /** The classes' times say less, since some builds compile everything each time. */
    private long lastEdited() throws IOException {
        long newest = 0;
        for (ModuleDescription module : modules) {
            List<File> folders = new ArrayList<>(module.sources);
            folders.addAll(module.testSources);
            for (File folder : folders) {
                try (Stream<Path> files = Files.walk(folder.toPath())) {
                    newest = files.filter(Files::isRegularFile)
                            .mapToLong(file -> file.toFile().lastModified())
                            .reduce(newest, Math::max);
                }
            }
        }
        return newest;
    }
}
