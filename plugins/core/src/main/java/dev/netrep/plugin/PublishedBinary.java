package dev.netrep.plugin;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Locale;
import java.util.function.Supplier;

/** The netrep binary as a Maven artifact, with the plugin's version and the platform as its classifier. */
public final class PublishedBinary {
    private final Supplier<File> resolver;
    private final File folder;

    /** The resolver gives the artifact's file, or throws. A copy that can be run goes into the folder. */
    public PublishedBinary(Supplier<File> resolver, File folder) {
        this.resolver = resolver;
        this.folder = folder;
    }

    public static String version() {
        try (InputStream in = PublishedBinary.class.getResourceAsStream("version.txt")) {
            return new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8)).readLine().trim();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String classifier() {
        String system = System.getProperty("os.name").toLowerCase(Locale.ROOT).replace(" ", "");
        return system + "-" + System.getProperty("os.arch").replace("amd64", "x86_64");
    }

    /** In Gradle's notation. */
    public static String coordinates() {
        return "dev.netrep:netrep:" + version() + ":" + classifier() + "@exe";
    }

    File fetch() throws IOException {
        Path artifact;
        try {
            artifact = resolver.get().toPath();
        } catch (RuntimeException e) {
            throw new IOException(e.getMessage(), e);
        }
        // The build tool's cache is not ours to change, and another build may be running the last copy.
        Path copy = Files.createTempFile(Files.createDirectories(folder.toPath()), "netrep", ".part");
        Files.copy(artifact, copy, StandardCopyOption.REPLACE_EXISTING);
        if (!copy.toFile().setExecutable(true)) {
            throw new IOException("cannot make " + copy + " executable");
        }
        return Files.move(copy, copy.resolveSibling("netrep"), StandardCopyOption.ATOMIC_MOVE).toFile();
    }
}
