package dev.netrep.plugin;

import static dev.netrep.plugin.Backports.listOf;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reconciles the JDK that compiles a module in the build with the one JDK that NetRep uses. */
final class Jdks {
    private static final int FIRST_WITH_MODULES = 9;
    private static final String CHOOSES_LIBRARY = "(--release|--system|-bootclasspath|--boot-class-path)(=.*)?";

    private Jdks() {
    }

    static File orOwn(File home) {
        return home != null ? home : new File(System.getProperty("java.home"));
    }

    /** Such as 8 or 17; 0 if the JDK does not say. */
    static int version(File home) throws IOException {
        Path release = home.toPath().resolve("release");
        if (!Files.isRegularFile(release)) {
            return 0;
        }
        return Files.readAllLines(release).stream()
                .filter(line -> line.matches("JAVA_VERSION=\"\\d.*"))
                .mapToInt(line -> level(line.substring(line.indexOf('"') + 1)))
                .findFirst().orElse(0);
    }

    private static int level(String version) {
        return Integer.parseInt(version.replaceFirst("(?:1\\.)?(\\d+).*", "$1"));
    }

    /** Keeps a patch from using a class or method that the build's older compiler does not have. */
    static void compileAsTheBuild(ModuleDescription module, File used, List<String> warnings) throws IOException {
        List<String> options = module.compilerArgs;
        File home = orOwn(module.compilerHome);
        int version = version(home);
        if (version == 0 || version >= version(orOwn(used))
                || options.stream().anyMatch(option -> option.matches(CHOOSES_LIBRARY))) {
            return;
        }
        if (!options.contains("-source")) {
            options.addAll(listOf("-source", String.valueOf(version), "-target", String.valueOf(version)));
        }
        if (version < FIRST_WITH_MODULES) {
            options.addAll(listOf("-bootclasspath", bootClasspath(home.toPath())));
        } else if (level(options.get(options.indexOf("-source") + 1)) >= FIRST_WITH_MODULES) {
            options.addAll(listOf("--system", home.getPath()));
        } else if (!module.sources.isEmpty()) {
            warnings.add(module.name + ": the compiler's toolchain is JDK " + version + ", but patches are compiled "
                    + "against the tests' newer JDK. Set the compiler's `release`, so that both agree");
        }
    }

    private static String bootClasspath(Path home) throws IOException {
        Path libraries = home.resolve(Files.isDirectory(home.resolve("jre")) ? "jre/lib" : "lib");
        try (Stream<Path> files = Files.list(libraries)) {
            return files.map(Path::toString).filter(name -> name.endsWith(".jar")).sorted()
                    .collect(Collectors.joining(File.pathSeparator));
        }
    }
}
