package dev.netrep.gradle.describe;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What one project hands to {@link DescribeBuild}, through a file that each run writes anew. */
final class Part implements Serializable {
    private static final long serialVersionUID = 1;

    /** The main code, with the first test task. */
    final ModuleDescription main;
    /** The further test tasks. */
    final List<ModuleDescription> suites = new ArrayList<>();
    /** The other source sets. */
    final List<ModuleDescription> helpers = new ArrayList<>();
    /** The main jar, with the folders that Gradle puts into it by itself. */
    final Map<File, List<File>> jars = new HashMap<>();
    /** The folders of classes and resources of all source sets. */
    final List<File> outputs = new ArrayList<>();
    final File buildFolder;

    Part(ModuleDescription main, File buildFolder) {
        this.main = main;
        this.buildFolder = buildFolder;
    }

    static Part read(File file) throws IOException, ClassNotFoundException {
        try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(file.toPath()))) {
            return (Part) in.readObject();
        }
    }

    void write(File file) throws IOException {
        Files.createDirectories(file.toPath().getParent());
        try (ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(file.toPath()))) {
            out.writeObject(this);
        }
    }
}
