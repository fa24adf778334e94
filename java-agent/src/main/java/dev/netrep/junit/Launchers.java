package dev.netrep.junit;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.ServiceLoader;
import org.junit.platform.engine.TestEngine;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.core.LauncherConfig;
import org.junit.platform.launcher.core.LauncherFactory;

/** Makes launchers with the build's engines and the project's listeners. {@link Junit4} stands in for Vintage. */
final class Launchers {
    private static final String[] HOOKS = {"TestExecutionListener", "LauncherSessionListener",
        "LauncherDiscoveryListener", "LauncherInterceptor", "PostDiscoveryFilter"};

    private final List<TestEngine> engines = new ArrayList<>();
    /** Null if the project has hooks. */
    private final Launcher shared;

    Launchers() {
        for (TestEngine engine : ServiceLoader.load(TestEngine.class, ClassLoader.getSystemClassLoader())) {
            if (!engine.getId().equals(BuildSettings.VINTAGE) && BuildSettings.runs(engine.getId())) {
                engines.add(engine);
            }
        }
        shared = engines.isEmpty() || hasHooks() ? null : create(false);
    }

    boolean hasEngines() {
        return !engines.isEmpty();
    }

    /** Hooks come from the context class loader, and must share their classes with the tests of this run. */
    Launcher forOneRun() {
        return shared != null ? shared : create(true);
    }

    private Launcher create(boolean withListeners) {
        return LauncherFactory.create(LauncherConfig.builder()
                .enableTestEngineAutoRegistration(false)
                .enableTestExecutionListenerAutoRegistration(withListeners)
                .addTestEngines(engines.toArray(new TestEngine[0]))
                .build());
    }

    /** JUnit's own only write reports. */
    private static boolean hasHooks() {
        try {
            for (String hook : HOOKS) {
                String name = "META-INF/services/org.junit.platform.launcher." + hook;
                for (URL list : Collections.list(ClassLoader.getSystemResources(name))) {
                    try (BufferedReader in = new BufferedReader(
                            new InputStreamReader(list.openStream(), StandardCharsets.UTF_8))) {
                        if (in.lines().anyMatch(line -> !line.matches("\\s*(#.*|org\\.junit\\..*)?"))) {
                            return true;
                        }
                    }
                }
            }
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
