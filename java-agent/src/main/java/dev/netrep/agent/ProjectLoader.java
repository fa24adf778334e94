package dev.netrep.agent;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;

/**
 * Loads the project's own classes ahead of the class path, instrumented. Dropping the loader drops
 * their static state, while libraries stay loaded and compiled in its parent.
 */
final class ProjectLoader extends ClassLoader {
    static {
        registerAsParallelCapable();
    }

    private static final class Found {
        private final byte[] bytes;
        private final ProtectionDomain domain;

        Found(byte[] bytes, ProtectionDomain domain) {
            this.bytes = bytes;
            this.domain = domain;
        }
    }

    /** Class folders with one way of rewriting their classes. It outlives the loaders that use it. */
    static final class Folders {
        private final List<Path> main;
        private final List<Path> tests;
        private final BiFunction<byte[], Boolean, byte[]> rewrite;
        private final Map<String, Optional<Found>> cache = new ConcurrentHashMap<>();

        /** The second argument of {@code rewrite} says whether the class belongs to the tests. */
        Folders(List<Path> main, List<Path> tests, BiFunction<byte[], Boolean, byte[]> rewrite) {
            this.main = main;
            this.tests = tests;
            this.rewrite = rewrite;
        }

        private Found find(String name) throws IOException {
            Optional<Found> found = cache.get(name);
            if (found == null) {
                Found test = read(name, tests, true);
                found = Optional.ofNullable(test == null ? read(name, main, false) : test);
                cache.put(name, found);
            }
            return found.orElse(null);
        }

        private Found read(String name, List<Path> folders, boolean isTest) throws IOException {
            for (Path folder : folders) {
                java.io.File file = new java.io.File(folder.toFile(), name.replace('.', '/') + ".class");
                if (file.isFile()) {
                    return new Found(rewrite.apply(Files.readAllBytes(file.toPath()), isTest), domain(folder));
                }
            }
            return null;
        }

        private static ProtectionDomain domain(Path folder) throws MalformedURLException {
            return new ProtectionDomain(new CodeSource(folder.toUri().toURL(), (CodeSigner[]) null), null);
        }
    }

    private final List<Folders> layers;

    /** Earlier layers hide later ones. */
    ProjectLoader(List<Folders> layers) {
        super(getSystemClassLoader());
        this.layers = layers;
    }

    /** One of the project's class files as this loader would define it, or null. */
    URL rewritten(String resource) {
        try {
            String name = resource.replaceFirst("\\.class$", "");
            Found found = name.equals(resource) ? null : find(name.replace('/', '.'));
            return found == null
                    ? null
                    : new URL(found.domain.getCodeSource().getLocation(), resource, new InMemory(found.bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The bytes of one of the project's classes that has been loaded, or null. */
    byte[] defined(String name) throws IOException {
        Found found = findLoadedClass(name) == null ? null : find(name);
        return found == null ? null : found.bytes;
    }

    private Found find(String name) throws IOException {
        for (Folders layer : layers) {
            Found found = layer.find(name);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.startsWith("java.")) {
            return getParent().loadClass(name);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            try {
                Found found = find(name);
                if (found != null) {
                    return defineClass(name, found.bytes, 0, found.bytes.length, found.domain);
                }
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
            return getParent().loadClass(name);
        }
    }
}
