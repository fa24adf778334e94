package dev.netrep.maven.describe;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.aether.artifact.Artifact;

/** Copies the classes of Surefire's {@code dependenciesToScan} into a folder, where NetRep looks for tests. */
final class ScannedDependencies {
    private ScannedDependencies() {
    }

    /** The folder is absent afterwards if nothing is scanned. Returns what cannot be scanned. */
    static List<String> copy(PluginSettings settings, Dependencies dependencies, File folder) throws IOException {
        delete(folder.toPath());
        List<String> patterns = settings.list("dependenciesToScan", "dependenciesToScan");
        List<String> refused = new ArrayList<>();
        for (Artifact artifact : dependencies.artifacts(scope -> true)) {
            if (!artifact.getExtension().equals("jar") || patterns.stream().noneMatch(it -> matches(it, artifact))) {
                continue;
            }
            Path location = dependencies.location(artifact).toPath();
            if (dependencies.sibling(artifact) != null && artifact.getClassifier().isEmpty()) {
                // A copy of classes that may be patched would hide the patch.
                refused.add(artifact.getArtifactId());
            } else if (Files.isDirectory(location)) {
                copyClasses(location, folder.toPath());
            } else {
                try (FileSystem jar = FileSystems.newFileSystem(location, (ClassLoader) null)) {
                    copyClasses(jar.getPath("/"), folder.toPath());
                }
            }
        }
        return refused;
    }

    /** The pattern is {@code groupId[:artifactId[:type[:classifier][:version]]]}, with wildcards. */
    private static boolean matches(String pattern, Artifact artifact) {
        String regex = "\\Q" + pattern.replace("*", "\\E[^:]*\\Q") + "\\E(:.*)?";
        String start = String.join(":", artifact.getGroupId(), artifact.getArtifactId(),
                artifact.getProperty("type", artifact.getExtension()));
        return String.join(":", start, artifact.getClassifier(), artifact.getBaseVersion()).matches(regex)
                || String.join(":", start, artifact.getBaseVersion()).matches(regex);
    }

    private static void copyClasses(Path from, Path to) throws IOException {
        for (Path file : walk(from)) {
            String name = from.relativize(file).toString();
            Path copy = to.resolve(name).normalize();
            // No class has a hyphen in its name: this leaves out META-INF and module-info.
            if (name.endsWith(".class") && !name.contains("-") && copy.startsWith(to) && !Files.exists(copy)) {
                Files.createDirectories(copy.getParent());
                Files.copy(file, copy, StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
    }

    private static void delete(Path folder) throws IOException {
        for (Path file : Files.exists(folder) ? walk(folder) : Collections.<Path>emptyList()) {
            Files.delete(file);
        }
    }

    /** Each folder comes after what it holds. */
    private static List<Path> walk(Path top) throws IOException {
        try (Stream<Path> files = Files.walk(top)) {
            return files.sorted(Comparator.reverseOrder()).collect(Collectors.toList());
        }
    }
}
