package dev.netrep.gradle.describe;

import dev.netrep.plugin.ModuleDescription;
import java.io.File;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** What one project hands to {@link DescribeBuild}, through a file that each run writes anew. */
final class Part implements Serializable {
    private static final long serialVersionUID = 1;

    final ModuleDescription module;
    final List<File> jars = new ArrayList<>();
    final List<File> jarContents = new ArrayList<>();

    Part(ModuleDescription module) {
        this.module = module;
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
