package dev.netrep.gradle.describe;

import static dev.netrep.plugin.Backports.listOf;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Puts the folders that the build's own jars were made from in their place, so that a patch takes
 * effect. A jar's entries tell which those are, whatever task made it.
 */
final class OwnJars {
    private final List<Part> projects;
    private final Map<File, List<File>> replacements = new HashMap<>();

    OwnJars(List<Part> projects) {
        this.projects = projects;
    }

    void unpack(Set<File> classpath) throws IOException {
        List<File> entries = new ArrayList<>(classpath);
        classpath.clear();
        for (File entry : entries) {
            if (!replacements.containsKey(entry)) {
                replacements.put(entry, replacement(entry));
            }
            classpath.addAll(replacements.get(entry));
        }
    }

    private List<File> replacement(File entry) throws IOException {
        List<File> folders = new ArrayList<>();
        projects.forEach(part -> folders.addAll(part.jars.getOrDefault(entry, listOf())));
        boolean isOwn = !folders.isEmpty()
                || projects.stream().anyMatch(part -> entry.toPath().startsWith(part.buildFolder.toPath()));
        if (!isOwn || !entry.isFile() || !entry.getName().endsWith(".jar")) {
            return folders.isEmpty() ? listOf(entry) : folders;
        }
        try (ZipFile jar = new ZipFile(entry)) {
            Set<String> rest = jar.stream().filter(each -> !each.isDirectory()).map(ZipEntry::getName)
                    .collect(Collectors.toCollection(HashSet::new));
            rest.remove("META-INF/MANIFEST.MF");
            for (Part part : projects) {
                for (File folder : part.outputs) {
                    List<String> names = names(folder.toPath());
                    if (!folders.contains(folder) && holdsAll(jar, folder, names)) {
                        folders.add(folder);
                    }
                    if (folders.contains(folder)) {
                        names.forEach(rest::remove);
                    }
                }
            }
            // What a `from` has added is only in the jar.
            if (folders.isEmpty() || !rest.isEmpty()) {
                folders.add(entry);
            }
        }
        return folders;
    }

    private static boolean holdsAll(ZipFile jar, File folder, List<String> names) throws IOException {
        if (names.isEmpty() || names.stream().anyMatch(name -> jar.getEntry(name) == null)) {
            return false;
        }
        for (String name : names) {
            CRC32 checksum = new CRC32();
            checksum.update(Files.readAllBytes(folder.toPath().resolve(name)));
            if (checksum.getValue() != jar.getEntry(name).getCrc()) {
                return false;
            }
        }
        return true;
    }

    private static List<String> names(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return listOf();
        }
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile).map(file -> folder.relativize(file).toString())
                    .collect(Collectors.toList());
        }
    }
}
